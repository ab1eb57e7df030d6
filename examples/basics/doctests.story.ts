import { layer, run } from 'corejet';
import { checker, doctest } from 'corejet/doctest';

const stock = layer('stock').setUp(() => ({ stock: new Map([['tea', 3]]) }));

run(
  doctest('./stock.txt')
    .layer(stock)
    .globals({ item: 'tea' })
    .checker(checker([[/\d{13}/, '<time>']])),
);
