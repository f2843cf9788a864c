// Emscripten leaves a program by throwing, which would run the handlers that a program leaves in order to avoid.
// Nothing can catch a trap, and the page takes any as exit code 2.
#ifdef __EMSCRIPTEN__
#include <cstdlib>

extern "C" void _Exit(int /*code*/) { __builtin_trap(); }
#endif
