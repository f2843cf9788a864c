#include "solver/lab/audit/page_claims.hpp"

#include <openssl/evp.h>

#include <algorithm>
#include <climits>

#include "common/format/errors.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/checker_process.hpp"
#include "solver/lab/report/data_uri.hpp"

namespace homcert::audit {
namespace {

std::vector<std::string> command_in(std::string_view page, const std::string& id) {
  return solver::shell_words(unescaped(between(page, "<pre id=\"" + id + "\">", "</pre>")));
}

void read_places(std::string_view page, PageClaims& claims) {
  const std::vector<std::string> check = command_in(page, "command");
  const std::vector<std::string> audit = command_in(page, "audit-command");
  if (check.size() < 2) malformed("its command for the checker is missing");
  claims.places.certificate = check[1];
  for (size_t i = 2; i + 1 < check.size(); i += 2) {
    if (check[i] == "--source" || check[i] == "--region") claims.places.sources.push_back(check[i + 1]);
  }
  if (audit.size() > 2) claims.places.report = audit[2];
  if (audit.size() > 4 && !claims.places.sources.empty()) claims.places.originals = audit[4];
}

std::vector<std::string> names_in_table(std::string_view page) {
  std::string_view rows = between(page, "<section id=\"sources\">", "</section>");
  std::vector<std::string> names;
  for (size_t at = 0; (at = rows.find("<tr><td>")) != std::string_view::npos; rows.remove_prefix(at + 1)) {
    names.push_back(unescaped(between(rows, "<tr><td>", "</td>")));
  }
  // Only the last can be a region.
  constexpr std::string_view mark = " (region)";
  if (names.size() > 1 && names.back().ends_with(mark)) names.back().resize(names.back().size() - mark.size());
  return names;
}

std::optional<std::string> embedded_certificate(std::string_view page, const std::string& type) {
  const std::string_view embedded = between(page, "href=\"data:application/" + type + ";base64,", "\"");
  if (embedded.empty()) return std::nullopt;
  std::optional<std::string> certificate = from_base64(embedded);
  if (!certificate) malformed("the certificate in it is damaged");
  return certificate;
}

}  // namespace

std::string_view between(std::string_view text, std::string_view before, std::string_view after) {
  const size_t start = text.find(before);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + before.size());
  const size_t end = text.find(after);
  return text.substr(0, end == std::string_view::npos ? 0 : end);
}

std::string unescaped(std::string_view html) {
  std::string text;
  while (!html.empty()) {
    const auto is_digit = [&](size_t i) { return html[i] >= '0' && html[i] <= '9'; };
    const bool escape = html.size() >= 5 && html.starts_with("&#") && is_digit(2) && is_digit(3) && html[4] == ';';
    text += escape ? static_cast<char>(10 * (html[2] - '0') + html[3] - '0') : html[0];
    html.remove_prefix(escape ? 5 : 1);
  }
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  if (text.empty() || text.size() % 4 != 0 || text.size() > INT_MAX) return std::nullopt;
  std::string bytes(text.size() / 4 * 3, '\0');
  if (EVP_DecodeBlock(reinterpret_cast<uint8_t*>(bytes.data()), reinterpret_cast<const uint8_t*>(text.data()),
                      static_cast<int>(text.size())) < 0) {
    return std::nullopt;
  }
  bytes.resize(bytes.size() - (text.ends_with("==") ? 2 : text.ends_with('=') ? 1 : 0));
  if (report::base64(bytes) != text) return std::nullopt;
  return bytes;
}

std::string plain_version(std::string_view version) {
  if (version.size() > 12 || std::ranges::count(version, '.') != 2 ||
      version.find_first_not_of("0123456789.") != std::string_view::npos) {
    malformed("it gives a version that is no release's");
  }
  return std::string(version);
}

PageClaims read_claims(std::string_view page) {
  const auto has = [&](std::string_view text) { return page.find(text) != std::string_view::npos; };
  if (!has("<section id=\"certificate\">") && !has("<header id=\"verdict\">")) {
    throw InputError(has("<title>homcert batch") ? "it is the index of a batch; give the batch's folder"
                                                 : "it is not a homcert report; for a certificate, use homcert-check");
  }
  PageClaims claims;
  claims.certificate = embedded_certificate(page, "octet-stream");
  claims.curve = embedded_certificate(page, "x-homcert-barcode");
  claims.curve_sha256 = between(page, "id=\"curve-hash\">", "<");
  claims.certificate_sha256 = between(page, "<th>SHA-256</th><td><code class=\"hash\">", "<");
  claims.first_release = !has("<pre id=\"audit-command\">");
  const std::string_view versions = between(page, "<section id=\"versions\">", "</section>");
  claims.checker_version = plain_version(between(versions, "Checked by homcert-check ", ". "));
  claims.version = plain_version(between(versions, "Report made by homcert ", ". "));
  read_places(page, claims);
  claims.replayed = !claims.places.sources.empty();
  claims.names = claims.first_release ? names_in_table(page) : claims.places.sources;
  for (std::string& name : claims.names) name = base_name(name);
  return claims;
}

}  // namespace homcert::audit
