// Emscripten pastes this into each module, where these names are defined.
/* global addToLibrary, Module, FS, HEAPU8, UTF8ToString */
addToLibrary({
  homcert_run_checker__sig: "ipppp",
  homcert_run_checker__deps: ["$FS", "$UTF8ToString"],
  homcert_run_checker: (words, input, size, outputFile) => {
    const { exit, output } = Module.runChecker(JSON.parse(UTF8ToString(words)), HEAPU8.subarray(input, input + size));
    FS.writeFile(UTF8ToString(outputFile), output);
    return exit;
  },
});
