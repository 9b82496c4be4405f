const retainedInstances: object[] = [];

/**
 * Retains an empty instance. V8 discards a class's optimized code in any full garbage collection
 * that finds no instance of it, and the next call then takes about twice as long.
 */
export function retainInstance(instance: object): void {
  retainedInstances.push(instance);
}
