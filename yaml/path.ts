/** The path of a value: `"servers[0].host"`, `'labels["a.b"]'` or `["servers", 0, "host"]`. */
export type Path = string | readonly (string | number)[];
