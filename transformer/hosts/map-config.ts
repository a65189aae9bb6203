/** Changes a tool's configuration, be it an object, a promise of one, or a function that gives either. */
export function mapConfig<Config>(config: Config, change: (config: object) => object): Config {
  if (typeof config === "function")
    return ((...args: unknown[]) => mapConfig((config as (...args: unknown[]) => unknown)(...args), change)) as Config;
  if (config instanceof Promise) return config.then((given: unknown) => mapConfig(given, change)) as Config;
  return change(config as object) as Config;
}
