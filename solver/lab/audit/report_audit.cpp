// One report.
#include <algorithm>

#include "common/format/file.hpp"
#include "common/image/disk_file.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/audit/compare.hpp"
#include "solver/lab/audit/earlier_pages/pages.hpp"
#include "solver/lab/audit/parts.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/report/sections.hpp"

namespace homcert::audit {
namespace {

// A batch ends each report with a hash in a comment, by which it knows its own work.
std::string_view without_seal(std::string_view page) {
  constexpr std::string_view open = "\n<!-- ", close = " -->";
  constexpr size_t digits = 64, size = open.size() + digits + close.size();
  const std::string_view end = page.substr(page.size() - std::min(size, page.size()));
  const bool sealed = end.size() == size && end.starts_with(open) && end.ends_with(close) &&
                      end.find_first_not_of("0123456789abcdef", open.size()) == open.size() + digits;
  return page.substr(0, page.size() - (sealed ? size : 0));
}

// For one that was too large to embed.
std::string certificate_nearby(const std::string& page_path, const std::string& name, const std::string& hash,
                               const Originals& originals) {
  const Folder beside(folder_of(page_path) + '.');
  for (const Folder* folder : {&beside, &originals.folder()}) {
    for (const auto& [key, entry] : folder->entries()) {
      if (entry.is_folder || base_name(key) != name) continue;
      if (DiskFile(entry.path, entry.bytes).sha256() == hash) return read_file(entry.path);
    }
  }
  throw InputError("its certificate is not embedded; put " + name + " beside it");
}

std::string page_from_record(const PageClaims& claims, const report::Verdict& verdict, unsigned threads) {
  const pages::Edition& edition = required_edition(claims.template_name);
  pages::Page page = report::report_page(verdict, claims.places, edition.wording(), threads);
  page.record["version"] = claims.version;
  page.record["checker_version"] = claims.checker_version;
  return edition.fill(std::move(page));
}

}  // namespace

void note_earlier_chance(const std::string& file, const report::Verdict& verdict, Findings& findings) {
  const std::optional<uint64_t> shown = earlier::with_earlier_chance(verdict).chance;
  if (!shown || !verdict.chance || shown == verdict.chance) return;
  findings.notes.push_back({file, "it shows the chance level " + std::to_string(*shown) +
                                      ", by a method that suits only wide regions; a better estimate is " +
                                      std::to_string(*verdict.chance)});
}

void compare_report(const std::string& file, const std::string& page, const PageClaims& claims,
                    const report::Verdict& verdict, unsigned threads, Findings& findings) {
  const auto is_absolute = [](const std::string& path) { return path.starts_with('/'); };
  if (claims.first_release) {
    findings.limits.emplace_back(
        "that the first release's warnings still apply, or the figures that it did not show, such as the chance level");
  } else if (is_absolute(claims.places.certificate) || is_absolute(claims.places.originals) ||
             std::ranges::any_of(claims.places.sources, is_absolute)) {
    malformed("its command holds an absolute path");
  }
  const std::optional<report::Verdict> without_rois = earlier::without_rois(verdict, claims.template_name);
  const report::Verdict& shown = without_rois ? *without_rois : verdict;
  const std::string made = claims.template_name.empty() ? earlier::report_page(page, claims, shown, threads)
                                                        : page_from_record(claims, shown, threads);
  findings.limits.emplace_back(
      "the folders, the certificate's file name and the program versions that a report prints");

  if (claims.template_name.empty() && !claims.first_release) note_earlier_chance(file, verdict, findings);
  const std::vector<std::string> differences = page_differences(without_seal(page), made);
  for (const std::string& text : differences) findings.differences.push_back({file, text});
  if (differences.empty()) findings.compared.push_back(file);
}

void audit_report(const std::string& path, const Originals& originals, unsigned threads, const lab::Checker& checker,
                  Findings& findings) {
  if (kind_of(path) == FileKind::other) throw InputError(path + ": it is not a regular file");
  const std::string page = plain_text(read_file(path == "-" ? "./-" : path));
  attempt(path, findings, [&] {
    const bool is_comparable = has_template_of(page, path, findings);
    const PageClaims claims = read_claims(page);
    const std::string name = base_name(claims.places.certificate);
    const std::string certificate =
        claims.certificate ? *claims.certificate : certificate_nearby(path, name, claims.certificate_sha256, originals);
    const report::Check check{
        .name = "its certificate", .arguments = {"--threads", std::to_string(threads)}, .checker = checker};
    std::vector<std::string> names = claims.names;
    // Two groups often have files of one name, which only their folders tell apart.
    for (size_t i = 0; i < names.size() && !claims.first_release; ++i) {
      if (originals.has_path(claims.places.sources[i])) names[i] = claims.places.sources[i];
    }
    if (!claims.replayed) {
      // Such a page shows less, but its sources are compared all the same.
      if (is_comparable) compare_report(path, page, claims, report::verify(certificate, check), threads, findings);
      names.clear();
      for (const Source& source : head_of(certificate, checker).sources) names.push_back(source.name);
    }
    Checked checked = check_located(with_originals(certificate, check, names, originals));
    checked.confirmed.name = path;
    checked.confirmed.read_certificate = [bytes = certificate] { return bytes; };
    if (!claims.curve_sha256.empty() && claims.replayed) {
      const std::string beside = name.substr(0, name.rfind('.')) + ".barcode.hcert";
      std::string curve =
          claims.curve ? *claims.curve : certificate_nearby(path, beside, claims.curve_sha256, originals);
      report::add_barcode_of(checked.verdict, curve, "its curve's certificate");
      checked.confirmed.curve =
          std::make_shared<Confirmed>(with_results({.originals = checked.confirmed.originals}, *checked.verdict.curve));
      checked.confirmed.curve->read_certificate = [bytes = std::move(curve)] { return bytes; };
    }
    confirm(checked, findings);
    if (claims.replayed && is_comparable) compare_report(path, page, claims, checked.verdict, threads, findings);
  });
}

}  // namespace homcert::audit
