//! Compiles tunes into blobs.
