// A warning, an error or a phrase, as a code with its values. Only the edges make a sentence of it, from the .txt
// files of this folder. A value may itself be a Message.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "common/format/errors.hpp"
#include "common/format/json.hpp"

namespace homcert {

struct Message {
  Message() = default;
  // Words that have no code of their own, since no program tells them apart. Their code is "text".
  Message(const std::string& text);
  Message(const char* text) : Message(std::string(text)) {}

  bool empty() const { return code.empty(); }
  bool operator==(const Message&) const = default;

  std::string code;
  Json values = Json::object();
};

Message coded(std::string code, Json values = Json::object());
Message quoting(const Parts& parts);
Message control(const std::string& flag);                      // such as "--top-hat", as a value
Message about(const std::string& file, const Message& cause);  // "FILE: cause"

// Wherever it has a "file" or an "other_file" in this folder, it names that from there.
Message seen_from(const std::string& folder, Message message);

// {"code": ..., "values": ...}, or null if it is empty.
void to_json(Json& node, const Message& message);
void from_json(const Json& node, Message& message);

// In today's words, with the command line's flags.
std::string say(const Message& message);
std::vector<std::string> say_each(const std::vector<Message>& messages);

// For another front end: the code, the values, and the printable sentence as Parts, among which it can name its own
// controls.
Json told_json(const Message& message);

// Gives a result its "warnings" as sentences, and the same as told_json has them in "warning_codes".
void add_warnings(Json& result, const std::vector<Message>& warnings);

// Part of an exception that has a code.
struct Coded {
  Message message;
};

struct Fault : InputError, Coded {
  explicit Fault(Message cause);
};

struct LimitFault : LimitError, Coded {
  explicit LimitFault(Message cause);
};

// With as much as was wanted when that last happened.
Message lack_of_memory();

Message message_of(const std::exception& error);

}  // namespace homcert
