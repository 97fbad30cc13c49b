// What std:: makes of words, lines and numbers.
#pragma once
#include <charconv>
#include <sstream>
#include <string>
#include <vector>

namespace oracle {
using Texts = std::vector<std::string>;

inline Texts words(const std::string &text) {
  std::istringstream stream(text);
  Texts all;
  for (std::string word; stream >> word;) all.push_back(word);
  return all;
}

inline Texts lines(const std::string &text) {
  std::istringstream stream(text);
  Texts all;
  for (std::string line; std::getline(stream, line); all.push_back(line))
    if (!line.empty() && line.back() == '\r') line.pop_back();
  return all;
}

inline Texts parts(std::string text, const std::string &separator) {
  Texts all;
  for (size_t end; (end = text.find(separator)) != text.npos; text.erase(0, end + separator.size()))
    all.push_back(text.substr(0, end));
  all.push_back(text);
  return all;
}

inline std::string trimmed(std::string text) {
  const char *space = " \t\n\r\v\f";
  text.erase(text.find_last_not_of(space) + 1);
  return text.erase(0, text.find_first_not_of(space));
}

template <class Number> bool from_text(const std::string &text, Number &number) {
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size();
}
}  // namespace oracle
