// Nest makes all its providers side by side, and offers no hook before that. So its loader gains one step, for the
// applications that import HeddleModule: make the aspects first.
import { InstanceLoader } from "@nestjs/core/injector/instance-loader.js";
import { Application } from "./application.js";
import type { Injector, NestModule } from "./container.js";

interface Loader {
  readonly injector: Injector;
  createInstances(modules: Map<string, NestModule>): Promise<void>;
}

const applications = new WeakMap<object, Application>();

/** Import it into the root module. Nest's container then supplies every aspect, before it makes the other providers. */
export class HeddleModule {
  onModuleInit(): void {
    if (applications.has(this)) return;
    throw new Error(
      "Heddle: HeddleModule could not make the aspects first. It needs Nest 11 or 12, and the same copy of " +
        "@nestjs/core as the application: check `npm ls @nestjs/core`.",
    );
  }

  onApplicationShutdown(): void {
    applications.get(this)?.close();
  }
}

const loader = InstanceLoader.prototype as unknown as Loader;
const { createInstances } = loader;

loader.createInstances = async function (modules) {
  const own = [...modules.values()].find(({ metatype }) => metatype === HeddleModule);
  if (!own) return createInstances.call(this, modules);
  const application = new Application([...modules.values()], own, this.injector);
  // Nest shuts the furthest module down last, and the others' hooks may still run advice.
  own.distance = Infinity;
  try {
    await application.open();
    await createInstances.call(this, modules);
    applications.set(own.providers.get(HeddleModule)?.instance as object, application);
  } catch (error) {
    application.close();
    throw error;
  }
};
