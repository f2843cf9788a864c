#include <doctest/doctest.h>

#include <memory>
#include <string>

#include "common/text/complex_files.hpp"
#include "common/text/decode.hpp"

using namespace homcert;
using namespace std::string_literals;

namespace {

ComplexFiles read(const std::vector<std::string>& texts, bool transpose = false) {
  std::vector<FileBytes> files;
  files.reserve(texts.size());
  for (const std::string& text : texts) {
    files.push_back({"file" + std::to_string(files.size()), std::make_shared<std::string>(text)});
  }
  return read_complex_files(files, transpose);
}

// The facets by their labels, as "a b|b c".
std::string facets(const std::string& text) {
  const ComplexFiles complex = read({text});
  std::string shown;
  for (size_t j = 0; j < complex.subject.facets.width(); ++j) {
    for (const auto entry : complex.subject.facets.column(j)) {
      shown += complex.labels.at(entry.row) + ' ';
    }
    shown.back() = '|';
  }
  shown.pop_back();
  return shown;
}

// The cells, then the entries as "row,column=value".
std::string matrices(const std::vector<std::string>& texts, bool transpose = false) {
  const ChainComplex complex = read(texts, transpose).subject.matrices;
  std::string shown;
  for (const uint64_t count : complex.cells) shown += std::to_string(count) + ' ';
  for (const Matrix& d : complex.d) {
    shown += '|';
    for (size_t j = 0; j < d.width(); ++j) {
      for (const auto entry : d.column(j)) {
        shown += ' ' + std::to_string(entry.row) + ',' + std::to_string(j) + '=';
        shown += entry.value.to_string();
      }
    }
  }
  return shown;
}

void check_refused(const std::vector<std::string>& texts, const std::string& cause, bool transpose = false) {
  std::string message = "accepted";
  try {
    read(texts, transpose);
  } catch (const std::runtime_error& error) {
    message = error.what();
  }
  INFO(texts[0], " gave: ", message);
  CHECK(message.find(cause) != std::string::npos);
  CHECK(message.find("file") != std::string::npos);
  CHECK(message.find('\n') == std::string::npos);
}

std::string market(const std::string& rest) { return "%%MatrixMarket matrix " + rest; }

}  // namespace

TEST_CASE("every encoding and line end gives the same text") {
  CHECK(decode_text("\xef\xbb\xbfx\r\ny\rz\n\x1a") == "x\ny\nz\n");
  CHECK(decode_text("\xff\xfex\0\r\0\n\0\xe9\0\x3d\xd8\0\xde"s) == "x\n\u00e9\U0001f600");
  CHECK(decode_text("\xfe\xff\0x\x20\xac"s) == "x\u20ac");
  CHECK(decode_text("x\0y\0"s) == "xy");
  CHECK(decode_text("\0x\0y"s) == "xy");
  CHECK(decode_text("\xff\xfe\0\0x\0\0\0"s) == "x");
  CHECK(decode_text("\xff\xfe\0\xd8x\0y"s) == "\ufffdx\ufffd");
  CHECK(decode_text("K\xfchnel") == "K\xfchnel");
}

TEST_CASE("a facet list is the same however it is written") {
  for (const char* text :
       {"1 2 10\n2 3", "10,2,1\r\n\r\n,,\r\n3,2,\r\n", "# K\xfchnel \x01\n1\t2\t10 # one\n2;3#two",
        "\"1\",\"2\",\"10\"\n\"2\",\"3\",\"\"", "\"1 2 10\"\n\"2 3\"", "[1, 2, 10]\n[2, 3]", "{1 2 10}\n2 3",
        "sep=;\n1;2;10\n2;3", "% note\n1\u00a02\xa0 10\n2 3", "[[1,2,10],[2,3]]",
        "```text\n1\uff0c2 \uff11\uff10\n2 3\n```", "## f = (4,4,1)\nfacets:=[ [ 1, 2,\n 10 ], # one\n [ 2 .. 3 ] ];",
        "(S^2xS^1)#RP^3=[[1,2,1\\\n0],\n  [2,3]]", "facets :=\n[(1, 2, 10), (2, 3), ()];;"}) {
    INFO(text);
    CHECK(facets(text) == "1 2 10|2 3");
  }
}

TEST_CASE("any labels") {
  CHECK(facets("b a 10 9\n-1 \u03b1 a") == "9 10 a b|-1 a \u03b1");
  CHECK(facets("(0, 1) (1,0)\n(1 0), (2,2)\n(5,5)") == "(0,1) (1,0)|(1,0) (2,2)|(5,5)");
  CHECK(facets("\"New York\",Paris\n'a#b' Paris") == "New York Paris|Paris a#b");
  CHECK(facets("alice bob carol") == "alice bob carol");
  CHECK(facets("the of and\nthe of to\nand to") == "and of the|of the to|and to");
  CHECK(facets("0.5 1.5\n1.5 2.5\n0.5 2.5") == "0.5 1.5|1.5 2.5|0.5 2.5");
  CHECK(facets("99999999999999999999999 7 007") == "7 007 99999999999999999999999");
}

TEST_CASE("other text is not taken for a complex") {
  check_refused({""}, "empty");
  check_refused({"# nothing\n\n"}, "only comments");
  check_refused({"\x89\x01\x02\xff"}, "binary");
  check_refused({"\x1f\x8b\x08"}, "compressed");
  check_refused({"this is not an image\nthis is not an image\n"}, "ordinary text");
  check_refused({"Hello, world!"}, "ordinary text");
  check_refused({"the cat sat on the mat"}, "ordinary text");
  check_refused({"<html><body>404</body></html>"}, "ordinary text");
  check_refused({"v1,v2,v3\n1,2,3\n2,3,4"}, "heading");
  check_refused({"0.1 0.2\n0.3 0.4"}, "coordinates");
  check_refused({"1 2 3\n1 0 0"}, "line 2: not a simplex");
  check_refused({"1,2,30\n3E+01,4"}, "spell");
  check_refused({"1,2,3\n3,4,NA"}, "missing value");
  check_refused({"1,2,3.0\n3,4,"}, "spell");
  check_refused({R"({"format": "homcert", "version": 1})"}, "not a facet list");
  check_refused({"a=[[1,2]]\nb=[[2,3]]"}, "line 2");
  check_refused({"[[[1,2],[2,3]]]"}, "three deep");
  check_refused({"facets:=[];"}, "no facets");
  check_refused({"[[1 .. 60]]"}, "at most 24");
  check_refused({"1 2", "2 3"}, "not a matrix");
  check_refused({"1 2"}, "--transpose", true);
  std::string long_facet;
  for (int vertex = 0; vertex < 60; ++vertex) long_facet += std::to_string(vertex) + ' ';
  check_refused({long_facet}, "past the limit of 24");
}

TEST_CASE("a file that knows its length is refused when cut at any line or list item") {
  const std::string list = "facets:=[ [ 1, 2 ],\n [ 2, 3 ] ]";
  for (size_t length = list.find('=') + 1; length < list.size(); ++length) {
    check_refused({list.substr(0, length)}, "cut short");
  }
  check_refused({"OFF\n3 1 0\n0 0 0\n0 0 1\n0 1 0\n"}, "cut short");
  check_refused({"2 2 M\n1 1 1\n"}, "cut short");
  check_refused({market("coordinate integer general\n2 2 2\n1 1 1\n")}, "cut short");
  check_refused({market("array integer general\n2 2\n1\n2\n3\n")}, "cut short");
}

TEST_CASE("OFF meshes") {
  const std::string points = "0 0 0\n1 0 0\n1.5 1 0\n0 1 -1e-3\n2 2 2\n";
  for (const char* header : {"OFF\n5 1 0\n", "# made\nCOFF 5 1 3\n", "OFF5 1 0\n", "STCNOFF\n5 1\n", "nOFF\n3\n5 1 0\n",
                             "nOFF\n3 5 1 0\n", "5 1 0\n"}) {
    INFO(header);
    CHECK(facets(header + points + "3 2 0 1 255 0 0\n") == "0 1 2|3|4");
  }
  CHECK(facets("OFF\n5 3 0\n" + points + "4 3 2 1 0 0.5 0.5 0.5 1\n4 1 2 3 0\n3 3 4 4\n") ==
        "0 1 face0|1 2 face0|2 3 face0|0 3 face0|3 4");
  CHECK(facets("OFFSET A\nA B") == "A OFFSET|A B");
  check_refused({"OFF\n5 1 0\n" + points + "3 0 1 5\n"}, "line 8: expected a face");
  check_refused({"OFF\n5 1 0\n" + points + "5 0 1 2 1 3\n"}, "twice");
  check_refused({"OFF\n18446744073709551615 7 0\n" + points + "3 0 1 2\n"}, "cut short");
  check_refused({"OFF BINARY\n"}, "binary OFF");
}

TEST_CASE("a matrix is the same in every form") {
  for (const std::string& text :
       {market("coordinate integer general\n%note\n2 3 3\n2 1 -1\n1 2 20\n1 1 0"),
        market("Coordinate REAL General\r\n2 3 2\r\n1 2 2.000e+01\r\n2 1 -.1E1\r\n"),
        market("array integer general\n2 3\n0\n-1\n+20\n0\n0\n0"), "2 3 M\n1 2 20\n2 1 -1\n0 0 0\n"s}) {
    INFO(text);
    CHECK(matrices({text}) == "2 3 | 1,0=-1 0,1=20");
    CHECK(matrices({text}, true) == "3 2 | 1,0=20 0,1=-1");
  }
  CHECK(matrices({market("coordinate pattern symmetric\n2 2 2\n1 1\n2 1")}) == "2 2 | 0,0=1 1,0=1 0,1=1");
  CHECK(matrices({market("array integer skew-symmetric\n2 2\n5")}) == "2 2 | 1,0=5 0,1=-5");
  CHECK(matrices({market("array integer symmetric\n2 2\n1\n2\n3")}) == "2 2 | 0,0=1 1,0=2 0,1=2 1,1=3");
  CHECK(matrices({"1 1 M\n1 1 -36893488147419103233\n0 0 0", "1 0 M\n0 0 0"}) == "1 1 0 | 0,0=-36893488147419103233|");
}

TEST_CASE("faulty matrices are refused with the cause") {
  check_refused({"1 1 M\n1 1 0.5\n0 0 0"}, "'0.5' is not a whole number");
  check_refused({"1 1 M\n1 1 2.695148055817e+19\n0 0 0"}, "rounded");
  check_refused({"1 1 M\n1 1 1\n1 1 1\n0 0 0"}, "row 1, column 1 is given twice");
  check_refused({"1 1 M\n0 1 1\n0 0 0"}, "row '0' is not from 1 to 1");
  check_refused({"1 1 M\n1 4294967297 1\n0 0 0"}, "column '4294967297'");
  check_refused({"2000000000 2000000000 M\n0 0 0"}, "past the limit");
  check_refused({market("coordinate complex general\n1 1 0")}, "'complex' is not read");
  check_refused({market("coordinate integer general\n1 1 0\n1 1 1")}, "declares 0 entries");
  check_refused({"2 3 M\n0 0 0", "4 5 M\n0 0 0"}, "degree 1: d1 (file0) has 3 columns");
  check_refused({"3 2 M\n0 0 0", "4 3 M\n0 0 0"}, "would chain with --transpose");
  check_refused({"2 3 M\n0 0 0", "3 4 M\n0 0 0"}, "would chain without --transpose", true);
}
