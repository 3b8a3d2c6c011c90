"""The example project that `seisdeck demo` copies."""
