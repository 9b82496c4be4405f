// A fake adbd on loopback, and a private adb server that connects to it.
import assert from "node:assert/strict";
import { createServer } from "node:net";
import { createTempDirectory } from "../../_testing/files.ts";
import { runCommand } from "../../_testing/process.ts";
import { requireProgram } from "../../_testing/requirements.ts";

export const ADB = requireProgram("adb");
const BANNER = "device::ro.product.model=Pixel 8;features=shell_v2,cmd";

async function listen(onConnection?) {
  const server = createServer(onConnection);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

export async function startFakeDevice({ authorized = true } = {}) {
  const sockets = new Set();
  const phone = {
    serial: "",
    /** Each command that it was given. */
    commands: [] as string[],
    installed: [] as Uint8Array[],
    installReply: "Success\n",
    startReply: "Starting: Intent\n",
    pid: "",
    log: "",
    /** Whether logcat ends after `log`, as when the cable is pulled. */
    logEnds: false,
    [Symbol.dispose]() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
  const server = await listen((socket) => {
    sockets.add(socket.on("error", () => {}).setNoDelay());
    const uploads = new Map();
    function send(command, first, second, data: string | Uint8Array = "") {
      const body = Buffer.from(data);
      const name = Buffer.from(command).readUInt32LE();
      const head = Uint32Array.of(name, first, second, body.length, 0, ~name);
      socket.write(Buffer.concat([new Uint8Array(head.buffer), body]));
    }
    function open(id, service) {
      const command = service.slice(service.indexOf(":") + 1).replace(/^export .*?; exec /, "");
      phone.commands.push(command);
      send("OKAY", id, id);
      const size = /^cmd package 'install'.* -S (\d+)/.exec(command)?.[1];
      if (size) return uploads.set(id, { size: Number(size), data: Buffer.alloc(0) });
      const isLog = /^logcat '-v'/.test(command);
      const isPid = command.startsWith("pidof");
      const isStart = command.startsWith("am start");
      const text = Buffer.from(
        isLog ? phone.log : isPid ? phone.pid : isStart ? phone.startReply : "",
      );
      const packet = (kind, bytes) =>
        Buffer.concat([
          Uint8Array.of(kind),
          new Uint8Array(Uint32Array.of(bytes.length).buffer),
          bytes,
        ]);
      const ends = !isLog || phone.logEnds;
      const exit = ends ? [packet(3, Uint8Array.of(isPid && !phone.pid ? 1 : 0))] : [];
      send("WRTE", id, id, Buffer.concat([packet(1, text), ...exit]));
      if (ends) send("CLSE", id, id);
    }
    function write(id, body) {
      send("OKAY", id, id);
      const upload = uploads.get(id);
      if (!upload || (upload.data = Buffer.concat([upload.data, body])).length < upload.size) {
        return;
      }
      phone.installed.push(new Uint8Array(upload.data));
      send("WRTE", id, id, phone.installReply);
      send("CLSE", id, id);
    }
    let pending = Buffer.alloc(0);
    socket.on("data", (data) => {
      pending = Buffer.concat([pending, data]);
      while (pending.length >= 24 && pending.length >= 24 + pending.readUInt32LE(12)) {
        const command = pending.toString("latin1", 0, 4);
        const id = pending.readUInt32LE(4);
        const body = pending.subarray(24, 24 + pending.readUInt32LE(12));
        pending = pending.subarray(24 + body.length);
        if (!authorized) {
          // A phone asks for a signature until adb offers its key, and then waits for its owner.
          if (command === "CNXN" || id === 2) send("AUTH", 1, 0, new Uint8Array(20));
        } else if (command === "CNXN") send("CNXN", 0x01000001, 1 << 20, BANNER);
        else if (command === "OPEN") open(id, body.toString().replace(/\0$/, ""));
        else if (command === "WRTE") write(id, body);
      }
    });
  });
  phone.serial = `127.0.0.1:${server.address().port}`;
  return phone;
}

/** For a program whose HOME is changed. */
export async function getDenoDirectory(): Promise<string> {
  return JSON.parse((await runCommand(Deno.execPath(), ["info", "--json"])).stdout).denoDir;
}

/** `env` points a program at this server, which looks for no device by itself. */
export async function startAdb() {
  const home = createTempDirectory();
  const probe = await listen();
  const port = String(probe.address().port);
  await new Promise((resolve) => probe.close(resolve));
  const env = {
    HOME: home.path,
    TMPDIR: home.path,
    ANDROID_HOME: home.path,
    ANDROID_USER_HOME: home.join(".android"),
    ANDROID_SERIAL: "",
    ANDROID_ADB_SERVER_PORT: port,
    ADB_MDNS: "0",
    ADB_EMU: "0",
    ADB_USB: "0",
    DENO_DIR: await getDenoDirectory(),
  };
  const adb = (...args: string[]) => runCommand("adb", args, { env });
  assert.equal((await adb("start-server")).code, 0);
  return {
    env,
    adb,
    async [Symbol.asyncDispose]() {
      await adb("kill-server");
      home[Symbol.dispose]();
    },
  };
}
