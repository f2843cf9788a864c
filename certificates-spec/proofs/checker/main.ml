(* homcert-proved-check: reads a certificate, runs the extracted checker, prints its verdict. *)

open Extracted

let usage = "usage: homcert-proved-check CERT.json (the plain form, Z2, kind matrices; - is standard input)"

let rec int_of_positive = function
  | XH -> 1
  | XO rest -> 2 * int_of_positive rest
  | XI rest -> (2 * int_of_positive rest) + 1

let json_of_binary = function N0 -> `Int 0 | Npos bits -> `Int (int_of_positive bits)

let explain = function
  | Shape -> ("shape", "a list has the wrong length, or an entry is outside its matrix")
  | DD -> ("dd=0", "the first complex is not a complex")
  | D'D' -> ("d'd'=0", "the step's result is not a complex")
  | FD -> ("fd=d'f", "f is not a chain map")
  | DG -> ("dg=gd'", "g is not a chain map")
  | FG -> ("fg=id", "f does not undo g")
  | Homotopy -> ("gf+dh+hd=id", "h is not a homotopy between gf and the identity")
  | FH -> ("fh=0", "a side condition fails")
  | HG -> ("hg=0", "a side condition fails")
  | HH -> ("hh=0", "a side condition fails")
  | NormalForm -> ("normal form", "the last d is not zero")
  | Claim -> ("claim", "the claimed Betti numbers are not the last cell counts")

let report code verdict details =
  print_endline (Yojson.Safe.to_string (`Assoc (("verdict", `String verdict) :: details)));
  code

let rejected (name, message) step_number =
  let place = match step_number with None -> [] | Some number -> [ ("step", json_of_binary number) ] in
  report 1 "rejected" [ ("failed", `Assoc (("check", `String name) :: place)); ("message", `String message) ]

let unchecked message = report 2 "unchecked" [ ("message", `String message) ]

(* In pieces, since a pipe has no length. *)
let contents path =
  let channel = if path = "-" then stdin else open_in_bin path and text = Buffer.create 65536 in
  try
    while true do Buffer.add_channel text channel 65536 done;
    assert false
  with End_of_file -> Buffer.contents text

let check_file path =
  let certificate, betti_alone = Reader.certificate (contents path) in
  match check certificate with
  | Rejected (rule, step_number) -> rejected (explain rule) step_number
  | Verified when not betti_alone ->
      rejected ("claim", "matrices over Z2 have no count, and an empty torsion list in each degree") None
  | Verified ->
      let betti = List.map json_of_binary certificate.claimed_betti in
      report 0 "verified" [ ("ring", `String "Z2"); ("betti", `List betti) ]

let () =
  (* Nearly all that is read stays alive, so frequent major collections would find nothing. *)
  Gc.set { (Gc.get ()) with space_overhead = 400 };
  exit
    (match Sys.argv with
    | [| _; path |] when not (String.starts_with ~prefix:"--" path) -> (
        try check_file path with
        | Reader.Malformed (name, message) -> rejected (name, message) None
        | Reader.Cannot_check message -> unchecked message
        | Sys_error message -> unchecked ("cannot read the certificate: " ^ String.escaped message)
        | Stack_overflow -> unchecked "the JSON is nested too deeply"
        | Out_of_memory -> unchecked "out of memory")
    | _ -> unchecked usage)
