// Nest offers no hook before it makes its providers. So its loader gains one, for the applications that import HeddleModule.
import { InstanceLoader } from "@nestjs/core/injector/instance-loader.js";
import { Application } from "./application.js";
import type { Loader } from "./container.js";

/** By Nest's container, and by its instance of HeddleModule. */
const applications = new WeakMap<object, Application>();

/**
 * Import it into the root module. Nest's container then supplies every aspect, ahead of the providers that it advises.
 *
 * An aspect that no module lists is made too, if its file has loaded and each of its arguments has exactly one provider.
 * List one that injects what it advises, that injects through properties, or that a test overrides. If a provider that one
 * aspect injects runs another's advice as it is made, list that other aspect first.
 */
export class HeddleModule {
  onModuleInit(): void {
    if (applications.has(this)) return;
    throw new Error(
      "Heddle: HeddleModule could not supply the aspects. It needs Nest 11 or 12, and the same copy of " +
        "@nestjs/core as the application: check `npm ls @nestjs/core`.",
    );
  }

  onApplicationShutdown(): void {
    applications.get(this)?.close();
  }
}

const loader = InstanceLoader.prototype as unknown as Loader;
const { createInstances } = loader;

// It runs once at the start, and again for each module of a LazyModuleLoader.
loader.createInstances = async function (modules) {
  const { container, injector } = this;
  const added = [...modules.values()];
  const create = (): Promise<void> => createInstances.call(this, modules);
  const open = applications.get(container);
  if (open) return await open.load(added, injector, create);
  const own = added.find(({ metatype }) => metatype === HeddleModule);
  if (!own) return await create();
  // Nest shuts the furthest module down last, and the others' hooks may still run advice.
  own.distance = Infinity;
  const application = new Application(container.getModules(), own);
  applications.set(container, application);
  await application.load(added, injector, create);
  applications.set(own.providers.get(HeddleModule)?.instance as object, application);
};
