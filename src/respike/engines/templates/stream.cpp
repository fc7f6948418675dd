// Reads the rows of one stream from its file, a block at a time.
struct _Stream_${name} {
    static const int64_t columns = ${columns}, block_rows = 1 + 65536 / (columns * sizeof(${type}));
    ${type} block[block_rows * columns];
    int64_t first = 0, count = 0;  // the rows of the run that the block holds
    std::ifstream file;

    __attribute__((noinline)) void load(const int64_t row) {
        const int64_t row_bytes = columns * sizeof(${type});
        if (!file.is_open()) file.open(brian::results_dir + "stream.${file}", std::ios::binary);
        const int64_t rows = int64_t(file.seekg(0, std::ios::end).tellg()) / row_bytes;
        const int64_t start = rows > 0 ? row % rows : 0;
        first = row;
        count = std::min(int64_t(block_rows), rows - start);
        if (rows <= 0 || !file.seekg(start * row_bytes).read((char*)block, count * row_bytes)) {
            std::cout << "Cannot read the stream ${name}." << std::endl;
            std::exit(1);
        }
    }
} _rows_${name};

static inline const ${type}* _row_of_${name}(const double t) {
    _Stream_${name}& stream = _rows_${name};
    const int64_t row = int64_t(t * (1 / ${dt}) + ${early});
    if (uint64_t(row - stream.first) >= uint64_t(stream.count)) stream.load(row);
    return stream.block + (row - stream.first) * stream.columns;
}

static inline double _stream_${name}(const double t, const int column) {
    return unsigned(column) < ${columns} ? _row_of_${name}(t)[column] : double(NAN);
}
