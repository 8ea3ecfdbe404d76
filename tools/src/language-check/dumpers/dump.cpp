// dump SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
#include <fstream>

#include "glue.h"

int main(int count, char** args) {
  std::ios::sync_with_stdio(false);
  for (int index = 3; index < count; index++) {
    std::ifstream file(args[index], std::ios::binary);
    kaitai::kstream io(&file);
    guard([&] { put_file(args[1], &io); });
  }
}
