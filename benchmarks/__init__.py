"""Speed and memory, as ratios within one run. Importing this package holds every library to one thread."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "FRAMEFLOW_THREADS"):
    os.environ[variable] = "1"
