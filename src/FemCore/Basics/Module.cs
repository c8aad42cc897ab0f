// The kernels have large frames, and clearing those would take as long as their work. No stackalloc counts on zeros.
[module: SkipLocalsInit]
