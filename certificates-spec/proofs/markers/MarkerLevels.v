(* The grey image whose barcode is that of some markers: "Barcodes" in the specification's recipe.md. *)
From Coq Require Import List ZArith QArith Qround.
From Homcert Require Import Pixels Grey Synapses.
Import ListNotations.
Local Open Scope Z_scope.

Definition percent_of_threshold (p : point) (m : marker) : Z := Qfloor (inject_Z (100 * grey m p) / threshold m).

Definition most_exact : Z := 2 ^ 53.

Definition marker_level (e : experiment) (p : point) : Z :=
  match markers e with
  | [] => 0
  | [m] => grey m p
  | m :: others =>
      let weakest := fold_left (if invert e then Z.max else Z.min)
                               (map (percent_of_threshold p) others) (percent_of_threshold p m) in
      Z.max (- most_exact) (Z.min most_exact weakest)
  end.

Definition marker_order (e : experiment) : order := if invert e then Ascending else Descending.

Definition before_stop (e : experiment) (stop_at : option Q) (p : point) : bool :=
  match stop_at with Some T => is_in (marker_order e) T (inject_Z (marker_level e p)) | None => true end.

Definition is_image_of (e : experiment) (stop_at : option Q) (g : grey_image) : Prop :=
  (grey_size g, grey_connectivity g, grey_order g) = (size_of e, linked_by e, marker_order e) /\
  forall p, (enters g p <-> in_region e p /\ before_stop e stop_at p = true) /\
            (enters g p -> (value_at g p == inject_Z (marker_level e p))%Q).
