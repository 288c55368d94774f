// Drives the real Improv SDK over a serial port. Arguments: the SDK's serial.js and the port.
// Each line of input is a method's name and arguments in JSON, and gets a line with its outcome.
import { createReadStream, createWriteStream } from "node:fs";
import { register } from "node:module";
import { createInterface } from "node:readline";
import { Readable, Writable } from "node:stream";

// The SDK is written for bundlers: it leaves out ".js", and does not say that it has ES modules.
const hooks = `
  export const resolve = (name, context, next) =>
    next(name.startsWith(".") && !name.endsWith(".js") ? name + ".js" : name, context);
  export const load = (url, context, next) =>
    next(url, url.startsWith("file:") ? { ...context, format: "module" } : context);`;
register(`data:text/javascript,${encodeURIComponent(hooks)}`);

const [sdk, path] = process.argv.slice(2);
const { ImprovSerial } = await import(sdk);
const port = {
  readable: Readable.toWeb(createReadStream(path)),
  writable: Writable.toWeb(createWriteStream(path)),
};
const improv = new ImprovSerial(port, { log() {}, debug() {}, error() {} });

for await (const line of createInterface({ input: process.stdin })) {
  const [method, ...values] = JSON.parse(line);
  const outcome = await improv[method](...values).then(
    (value) => ({ value }),
    (error) => ({ error: String(error) }),
  );
  console.log(JSON.stringify({ ...outcome, state: improv.state }));
}
