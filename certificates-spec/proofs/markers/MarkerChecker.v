(* The executable checkers that start from the markers, and refuse a certificate with another mask or other levels. *)
From Coq Require Import Bool List NArith QArith.
From Homcert Require Import Sparse Checker Pixels Points Frame ImageChecker Grey Reading BarcodeChecker.
From Homcert Require Import Synapses MarkerLevels Overlap.

Definition same_connectivity (a b : connectivity) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition same_frame (a b : image_size * connectivity * order) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition same_pixels (these those : list point) : bool :=
  forallb (member (set_of these)) those && forallb (member (set_of those)) these.

Definition check_synapses (e : experiment) (c : image_certificate) : image_verdict :=
  require same_connectivity (mask_connectivity (image_mask c)) (linked_by e) else Refused Source None;
  require same_pixels (pixels (image_mask c)) (overlap e) else Refused Source None;
  check_image c.

Definition has_marker_levels (e : experiment) (stop : option Q) (g : grey_image) : bool :=
  let area := region e in
  let levels := level_table g in
  forallb (fun p =>
    let entering := member area p && before_stop e stop p in
    match fetch None levels (key (rank_of g p)) with
    | Some value => entering && Qeq_bool value (inject_Z (marker_level e p))
    | None => negb entering
    end) (pixels_where (size_of e) (fun _ => true)).

Definition check_marker_barcode (e : experiment) (c : barcode_certificate) : barcode_verdict :=
  let g := image c in
  require same_frame (grey_size g, grey_connectivity g, grey_order g) (size_of e, linked_by e, marker_order e)
    else FalseBars Source None;
  require has_marker_levels e (stop_at c) g else FalseBars Source None;
  check_barcode c.
