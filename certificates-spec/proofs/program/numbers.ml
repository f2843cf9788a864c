(* Between OCaml's numbers and Coq's, which are lists of bits. Every conversion is exact. Not proved. *)

open Extracted

let rec bits value = if value = 1L then XH else
  let rest = bits (Int64.shift_right_logical value 1) in
  if Int64.logand value 1L = 1L then XI rest else XO rest

let unsigned value = if value = 0L then Z0 else Zpos (bits value)

(* The least Int64 is its own negative, which as an unsigned number is right. *)
let signed value = if value < 0L then Zneg (bits (Int64.neg value)) else unsigned value

let whole value = { qnum = value; qden = XH }

let fraction value =
  let rec doubled times x = if times <= 0 then x else doubled (times - 1) (XO x) in
  let rec lowest mantissa exponent =
    if Int64.logand mantissa 1L = 1L then (mantissa, exponent) else lowest (Int64.div mantissa 2L) (exponent + 1)
  in
  if value = 0. then whole Z0 else
    let part, exponent = Float.frexp (Float.abs value) in
    let mantissa, exponent = lowest (Int64.of_float (Float.ldexp part 53)) (exponent - 53) in
    let size = doubled exponent (bits mantissa) in
    { qnum = (if value < 0. then Zneg size else Zpos size); qden = doubled (-exponent) XH }

(* A binary number takes a block of memory for each bit, so equal numbers share one copy. *)
let known = Hashtbl.create 4096

let rec positive value =
  match Hashtbl.find_opt known value with
  | Some bits -> bits
  | None when value = 1 -> XH
  | None ->
      let rest = positive (value / 2) in
      let bits = if value land 1 = 1 then XI rest else XO rest in
      Hashtbl.add known value bits;
      bits

let number value = if value = 0 then N0 else Npos (positive value)

let rec int_of_positive = function
  | XH -> 1
  | XO rest -> 2 * int_of_positive rest
  | XI rest -> (2 * int_of_positive rest) + 1

let int_of_number = function N0 -> 0 | Npos bits -> int_of_positive bits
