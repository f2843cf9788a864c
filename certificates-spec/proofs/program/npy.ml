(* A plane or a stack of whole numbers, from a NumPy file. Not proved. *)

open Extracted
open Numbers
open Values

(* `at` takes the number of a pixel in the file. A single slice serves for every z. *)
type t = { path : string; shape : int list; pixels : int; at : int -> z; value : point -> z }

let damaged path = cannot_check (Printf.sprintf "%S is not a whole .npy file" path)

(* What follows a key in the header's dictionary, which is written as Python would. *)
let entry path header key format =
  let compact = String.concat "" (String.split_on_char ' ' (String.map (function '"' -> '\'' | c -> c) header)) in
  let label = "'" ^ key ^ "':" in
  let rec from at =
    let rest = String.sub compact at (String.length compact - at) in
    if String.starts_with ~prefix:label rest then Scanf.sscanf rest ("%_s@:" ^^ format) Fun.id else from (at + 1)
  in
  try from 0 with Invalid_argument _ | Scanf.Scan_failure _ | End_of_file -> damaged path

let header_of path text =
  if String.length text < 12 || not (String.starts_with ~prefix:"\x93NUMPY" text) then damaged path;
  let start, length =
    if text.[6] = '\001' then (10, String.get_uint16_le text 8) else (12, Int32.to_int (String.get_int32_le text 8))
  in
  if length < 0 || length > 65535 || length > String.length text - start then damaged path;
  (String.sub text start length, start + length)

let sample path text ~start descr =
  let kind = if String.length descr = 3 && String.contains "<>|" descr.[0] then String.sub descr 1 2 else descr in
  if not (List.mem kind [ "b1"; "u1"; "u2"; "u4"; "u8"; "i1"; "i2"; "i4"; "i8" ]) then
    not_covered "pixels" (Printf.sprintf "only whole-number pixels are covered, and a plane has the type %S" descr);
  let size = Char.code kind.[1] - Char.code '0' in
  let at pixel =
    let value = ref 0L in
    for place = 0 to size - 1 do
      let byte = text.[start + (pixel * size) + if descr.[0] = '>' then place else size - 1 - place] in
      value := Int64.add (Int64.shift_left !value 8) (Int64.of_int (Char.code byte))
    done;
    let spare = 64 - (8 * size) in
    match kind.[0] with
    | 'i' -> signed (Int64.shift_right (Int64.shift_left !value spare) spare)
    | 'b' -> unsigned (min !value 1L)
    | _ -> unsigned !value
  in
  (size, at)

let read path =
  let input = Input.at path in
  let text = Input.rest input in
  let header, start = header_of path text in
  let length digits = match int_of_string_opt digits with Some n when n > 0 -> n | _ -> damaged path in
  let lengths = String.split_on_char ',' (entry path header "shape" "(%s@)") in
  let shape = List.map length (List.filter (( <> ) "") lengths) in
  if List.length shape <> 2 && List.length shape <> 3 then
    cannot_check (Printf.sprintf "%S must have two axes or three: save one channel of one frame" path);
  let size, at = sample path text ~start (entry path header "descr" "'%s@'") in
  let depth, height, width = sides shape in
  if width > (String.length text - start) / size / depth / height then damaged path;
  input.start <- input.start + start + (size * depth * height * width);
  let place =
    if entry path header "fortran_order" "%[A-Za-z]" = "True" then fun z y x -> (((x * height) + y) * depth) + z
    else fun z y x -> (((z * height) + y) * width) + x
  in
  let slice p = if depth = 1 then 0 else int_of_number p.z_of in
  let value p = at (place (slice p) (int_of_number p.y_of) (int_of_number p.x_of)) in
  { path; shape = (if depth = 1 then [ height; width ] else shape); pixels = depth * height * width; at; value }
