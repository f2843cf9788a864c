#include "common/wording/message.hpp"

#include "common/wording/wording.hpp"

#include "common/format/printable.hpp"
#include "common/platform/memory_lack.hpp"

namespace homcert {
namespace {

void shorten_files(Json& values, const std::string& folder) {
  for (const auto& [name, value] : values.items()) {
    if (value.is_structured()) shorten_files(value, folder);
    if ((name != "file" && name != "other_file") || !value.is_string()) continue;
    const std::string file = printable(value.get<std::string>());
    if (file.starts_with(folder)) value = file.substr(folder.size());
  }
}

}  // namespace

Message::Message(const std::string& text) {
  if (!text.empty()) *this = quoting({text});
}

Message coded(std::string code, Json values) {
  Message message;
  message.code = std::move(code);
  message.values = std::move(values);
  return message;
}

Message quoting(const Parts& parts) { return coded("text", {{"parts", parts}}); }

Message control(const std::string& flag) { return quoting(Parts{"", flag}); }

Message about(const std::string& file, const Message& cause) {
  return coded("about_file", {{"file", file}, {"cause", cause}});
}

Message seen_from(const std::string& folder, Message message) {
  shorten_files(message.values, printable(folder));
  return message;
}

void to_json(Json& node, const Message& message) {
  node = message.empty() ? Json() : Json{{"code", message.code}, {"values", message.values}};
}

void from_json(const Json& node, Message& message) {
  message = node.is_null() ? Message() : coded(node.at("code").get<std::string>(), node.at("values"));
}

std::string say(const Message& message) { return todays_wording().say(message); }

std::vector<std::string> say_each(const std::vector<Message>& messages) {
  std::vector<std::string> sentences(messages.size());
  std::ranges::transform(messages, sentences.begin(), say);
  return sentences;
}

Json told_json(const Message& message) {
  Parts parts = todays_wording().parts(message);
  for (std::string& part : parts) part = printable(part);
  return {{"code", message.code}, {"values", message.values}, {"parts", parts}};
}

void add_warnings(Json& result, const std::vector<Message>& warnings) {
  result["warnings"] = say_each(warnings);
  Json& codes = result["warning_codes"] = Json::array();
  for (const Message& warning : warnings) codes.push_back(told_json(warning));
}

Fault::Fault(Message cause) : InputError(todays_wording().parts(cause)), Coded{std::move(cause)} {}

LimitFault::LimitFault(Message cause) : LimitError(todays_wording().parts(cause)), Coded{std::move(cause)} {}

Message lack_of_memory() {
  const uint64_t wanted = mebibytes_wanted;
  return coded("out_of_memory", {{"mebibytes", wanted == 0 ? Json() : Json(wanted)}});
}

Message message_of(const std::exception& error) {
  if (const auto* with_code = dynamic_cast<const Coded*>(&error)) return with_code->message;
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return lack_of_memory();
  const auto* failure = dynamic_cast<const Failure*>(&error);
  return failure != nullptr && !failure->parts.empty() ? quoting(failure->parts) : Message(error.what());
}

}  // namespace homcert
