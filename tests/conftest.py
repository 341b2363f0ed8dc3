import os

# The matrices are tiny, so BLAS threads only make the test workers fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
