// Reads one table whole from its file, when it is first used.
struct _Table_${name} {
    std::vector<int32_t> values;

    __attribute__((noinline)) void load(const int64_t row) {
        std::ifstream file(brian::results_dir + "stream.${file}", std::ios::binary | std::ios::ate);
        values.resize(file ? size_t(file.tellg()) / sizeof(int32_t) : 0);
        if (uint64_t(row) >= values.size() || !file.seekg(0).read((char*)values.data(), values.size() * sizeof(int32_t))) {
            std::cout << "Cannot read row " << row << " of the table ${name}." << std::endl;
            std::exit(1);
        }
    }
} _rows_${name};

static inline int32_t _table_${name}(const int64_t row) {
    if (uint64_t(row) >= _rows_${name}.values.size()) _rows_${name}.load(row);
    return _rows_${name}.values[row];
}
