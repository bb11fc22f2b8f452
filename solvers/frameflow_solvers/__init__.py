"""Numbers: meshes, finite volumes and conjugate gradients. Arrays in, arrays out."""
