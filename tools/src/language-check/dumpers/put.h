// Prints values as ../dump.ts describes. The overloads for the parsers' classes are declared before this is included.
#include <iostream>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

void put_count(char mark, size_t count) { std::cout << mark << count << '\n'; }

void put_absent() { std::cout << "-\n"; }

void put(const std::string& bytes) {
  put_count('v', bytes.size());
  std::cout << bytes;
}

template <class Number>
std::enable_if_t<std::is_arithmetic_v<Number> || std::is_enum_v<Number>> put(Number number) {
  std::ostringstream text;
  text.precision(17);
  if constexpr (std::is_enum_v<Number>) text << static_cast<std::underlying_type_t<Number>>(number);
  else text << +number;
  put(text.str());
}

template <class Item>
void put(std::vector<Item>* items) {
  put_count('[', items->size());
  for (Item item : *items) put(item);
}

template <class Action>
void guard(Action action) {
  try {
    action();
  } catch (const std::exception&) {
    std::cout << "!\n";
  }
}
