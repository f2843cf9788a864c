(* The compressed encoding: section 4 of the specification. Not proved. *)

open Extracted
open Numbers
open Values

external unzstd : string -> int -> string = "homcert_unzstd"

let magic = "\x28\xb5\x2f\xfd"

let decompressed frame =
  if String.length frame < 6 then malformed "the file is cut short";
  let descriptor = Char.code frame.[4] and window = Char.code frame.[5] in
  if descriptor land 0x04 = 0 then malformed "the Zstandard frame has no checksum";
  if descriptor land 0x20 = 0 && window > 0x88 then malformed "the Zstandard window is above 128 MiB";
  try unzstd frame (1 lsl 28) with Failure why -> malformed ("the Zstandard frame is damaged: " ^ why)

type cursor = { text : string; mutable at : int }

(* Moves past that many bytes, and returns where they start. *)
let skip input size =
  if size > String.length input.text - input.at then malformed "the file is cut short";
  input.at <- input.at + size;
  input.at - size

let byte input = Char.code input.text.[skip input 1]
let bytes input size = String.sub input.text (skip input size) size

(* All 63 bits of an int, so that the largest come out negative. *)
let varint input =
  let rec from shift =
    if shift > 56 then malformed "a varint is too long";
    let next = byte input in
    ((next land 0x7f) lsl shift) lor if next < 0x80 then 0 else from (shift + 7)
  in
  from 0

let size input = match varint input with value when value >= 0 -> value | _ -> max_int
let of_signed_code code = if code land 1 = 0 then code lsr 1 else -(code lsr 1) - 1
let signed input = of_signed_code (varint input)

(* Adds a difference to an index. A sum that overflows is negative, and so no index. *)
let advance last difference = last := in_index_range (!last + difference); number !last

let is_odd input =
  let code = varint input in
  if code land 1 = 1 then is_odd_decimal (bytes input (code lsr 1)) else ((code lsr 1) + 1) land 2 = 2

let matrix input ~columns =
  let written = size input in
  let has_values = match byte input with 0 -> false | 1 -> true | _ -> malformed "a matrix has an unknown flag" in
  let entries = ref [] and first = ref 0 and row = ref 0 in
  for column = 0 to written - 1 do
    for position = 1 to size input do
      let entry_row = if position = 1 then advance first (signed input) else advance row (size input) in
      row := 1 + if position = 1 then !first else !row;
      entries := { entry_row; entry_column = index column; entry_odd = (not has_values) || is_odd input } :: !entries
    done
  done;
  if written > columns then raise (Malformed ("shape", "a matrix has more columns than there are cells"));
  !entries

let pairs input =
  let listed = ref [] and source = ref 0 and target = ref 0 in
  for _ = 1 to size input do
    let first = advance source (signed input) in
    listed := (first, advance target (signed input)) :: !listed
  done;
  !listed

let rows input ~count ~width =
  let stride = (width + 7) / 8 in
  let start = skip input (count * stride) in
  let pixel row x = Char.code input.text.[start + (row * stride) + (x / 8)] land (1 lsl (x mod 8)) <> 0 in
  for row = 0 to count - 1 do
    for x = width to (8 * stride) - 1 do
      if pixel row x then malformed "the mask has a bit past its width"
    done
  done;
  pixel

(* Each takes a byte at least, so a count that the file cannot back is found before it takes memory. *)
let backed_count input =
  let count = size input in
  if count > String.length input.text - input.at then malformed "the file is cut short";
  count

let levels input =
  let word () = String.get_int64_le input.text (skip input 8) in
  let level _ =
    match varint input with
    | 1 -> `Float (Int64.float_of_bits (word ()))
    | 3 -> `Intlit (Printf.sprintf "%Lu" (word ()))
    | 5 -> `Intlit (Int64.to_string (word ()))
    | code when code land 1 = 0 -> `Int (of_signed_code (code lsr 1))
    | _ -> malformed "a level has an unknown type"
  in
  Array.init (backed_count input) level

let ranks input =
  let count = backed_count input in
  let width = byte input in
  if width < 1 || width > 4 then malformed "a rank has from 1 to 4 bytes";
  let start = skip input (count * width) in
  let rec rank place i =
    if place = width then 0 else Char.code input.text.[start + (place * count) + i] + (256 * rank (place + 1) i)
  in
  Array.init count (rank 0)

let encoding frame =
  let input = { text = decompressed frame; at = 0 } in
  if bytes input 8 <> "homcert\n" then malformed "not a homcert certificate";
  let record () =
    let length = size input in
    if length > 1 lsl 24 then cannot_check "a record has too much JSON" else json (bytes input length)
  in
  let head = record () and last = ref `Null in
  let next_step () = last := record (); Option.map (fun _ -> !last) (optional "kind" !last) in
  let claim read =
    let misplaced () = malformed "the last record must hold the claim alone, and end the file" in
    let claimed = match !last with `Assoc [ ("claim", claim) ] -> read claim | _ -> misplaced () in
    if input.at = String.length input.text then claimed else misplaced ()
  in
  let placed node = if node <> `Null then malformed "a bulky value must be null in the JSON" in
  { head; next_step; claim;
    matrix = (fun ~columns node -> placed node; matrix input ~columns);
    pairs = (fun node -> placed node; pairs input);
    rows = (fun ~count ~width node -> placed node; rows input ~count ~width);
    levels = (fun node -> placed node; levels input);
    ranks = (fun node -> placed node; ranks input) }
