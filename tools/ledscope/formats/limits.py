"""What the readers refuse. Each limit is far above real use; docs/files.md lists them."""

MAX_FILE_BYTES = 64 << 30
MAX_EXPANDED_BYTES = 256 << 30
MAX_ZIP_DIRECTORY_BYTES = 8 << 20
MAX_HEADER_BYTES = 8 << 20
MAX_LINE_BYTES = 1 << 20
MAX_CHANNELS = 1024
MAX_VCD_CHANNELS = 250_000  # A simulator dumps every bit of a design.
MAX_VCD_NAME_BYTES = 24 << 20  # of all dotted paths together
MAX_VCD_DEPTH = 256
MAX_SALEAE_CHUNKS = 1 << 24  # in one channel; Logic 2 writes about 50 a second
MAX_SAMPLES = (1 << 59) - 1
MAX_SAMPLERATE = 10**15
