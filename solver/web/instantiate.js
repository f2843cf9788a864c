// Emscripten pastes this into each module. Its own hook for a module that is already compiled answers with a promise,
// but the solver must have its checker at once.
/* global Module, instantiateSync:writable */
/* exported instantiateSync */
instantiateSync = (file, imports) => [Module.instantiate(imports)];
