(* From the markers to their overlap: the definitions of Synapses.v, for running. *)
From Coq Require Import Bool List NArith QArith.
From Homcert Require Import Pixels Points Frame Labelling Synapses Widening.
Import ListNotations.
Local Open Scope N_scope.

Definition reaches (T : Q) (value : Z) : bool := Qle_bool T (inject_Z value).

Definition is_end (length i : N) : bool := (i =? 0) || (i + 1 =? length).

Definition at_edge (size : image_size) (p : point) : bool :=
  match size with
  | Flat height width => is_end height (y_of p) || is_end width (x_of p)
  | Stack depth height width => is_end depth (z_of p) || (is_end height (y_of p) || is_end width (x_of p))
  end.

(* The pixels of those objects that pass a test. *)
Definition in_objects (c : connectivity) (test : list point -> bool) (on : list point) : list point :=
  fold_left (fun kept object => if test object then rev_append object kept else kept) (labelled c on) [].

Section Overlap.
Variable e : experiment.
Local Notation size := (size_of e).

Definition selected (s : stain) : table bool :=
  set_of (widen size (margin s) (pixels_where size (fun p => reaches (stain_threshold s) (stain_grey s p)))).

Definition region : table bool :=
  let required := map selected (within e) in
  let excluded := map selected (outside e) in
  set_of (pixels_where size (fun p =>
    drawn e p && (forallb (fun t => member t p) required && forallb (fun t => negb (member t p)) excluded))).

Definition inland : list point -> bool := forallb (fun p => negb (at_edge size p)).

Definition keeps (area : table bool) (m : marker) (punctum : list point) : bool :=
  let off_border p := forallb (fun q => implb (is_inside size q) (member area q)) (around Face p) in
  has_size (least_size m) (most_size m) punctum &&
  ((if exclude_edges e then inland punctum else true) &&
   (if exclude_border e then forallb off_border punctum else true)).

Definition puncta (area : table bool) (m : marker) : list point :=
  in_objects (linked_by e) (keeps area m)
             (pixels_where size (fun p => xorb (invert e) (reaches (threshold m) (grey m p)))).

Definition holes (kept : list point) : list point :=
  let taken := set_of kept in
  in_objects (other (linked_by e)) inland (pixels_where size (fun p => negb (member taken p))).

Definition marks_of (area : table bool) (m : marker) : table bool :=
  let kept := puncta area m in
  set_of (widen size (grow m) (if fill_holes e then rev_append (holes kept) kept else kept)).

Definition overlap : list point :=
  let area := region in
  let each := map (marks_of area) (markers e) in
  pixels_where size (fun p => member area p && forallb (fun t => member t p) each).

End Overlap.
