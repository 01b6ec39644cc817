import { serve } from "./server.ts";

const { url } = await serve();
console.log(`The playground is at ${url} until you press Ctrl+C.`);
