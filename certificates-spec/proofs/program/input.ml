(* The bytes of a file, or of standard input. That may hold several planes, and then the certificate. Not proved. *)

type t = { text : string; mutable start : int }

(* In pieces, since a pipe has no length. *)
let whole channel =
  let text = Buffer.create 65536 in
  try
    while true do Buffer.add_channel text channel 65536 done;
    assert false
  with End_of_file -> { text = Buffer.contents text; start = 0 }

let standard = lazy (whole stdin)
let at path = if path = "-" then Lazy.force standard else whole (open_in_bin path)
let rest { text; start } = String.sub text start (String.length text - start)
