"""Running samplers: compiled kernels, threads, chains, keys, progress and timing."""
