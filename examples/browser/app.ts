import type { RequestListener } from 'node:http';

const PAGE = `<!doctype html>
<html lang="en">
<title>Tea</title>
<button>Add to basket</button>
<output></output>
<script>
  let count = 0;
  document.querySelector('button').onclick = () => {
    count += 1;
    document.querySelector('output').textContent = count + ' in your basket';
  };
</script>`;

export const app: RequestListener = (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE);
