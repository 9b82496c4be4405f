// Runs before each test file. The examples of gpu load OpenCL, which by design is never unloaded.
if (/\/gpu[/.]/.test(Deno.mainModule)) await import("./gpu.ts");
