(* From a mask to its cubical complex over Z2 (section 5.3 of the specification), and to the pairs
   of the sweep (section 6.8). What to call:

     Mask Full (Plane rows), Mask Face (Volume planes)    a mask: lists of bool, x innermost
     cubical m : complex                                  with the specification's numbering
     sweep_pairs m : list (list (N * N))                  (source, target), by the source's degree
     cubical_and_sweep m                                  both, in little more time than one
     count_sized m least most : N                         the size filter, in Labelling.v

   A pair stands after every pair that its V-paths reach. Any lists are a mask: the theorems ask
   for no shape, so it is for the reader to compare the rows with the declared one.

   The theorems are cubical_numbering in CubicalCells.v, cubical_differential and
   betti0_counts_objects in ObjectCount.v, and count_sized_correct in FloodFill.v. Pixels.v has
   their definitions, and Masks.v their instances. *)
From Coq Require Import Arith Bool List NArith.
From Homcert Require Import Sparse Checker Pixels Points.
Import ListNotations.
Local Open Scope N_scope.

Definition axes (m : mask) : list axis :=
  match mask_raster m with Plane _ => [AlongY; AlongX] | Volume _ => [AlongZ; AlongY; AlongX] end.

(* A cell is the point of its doubled coordinates. It is an interval along the odd ones. *)
Definition intervals (c : point) : list axis :=
  filter (fun a => N.odd (coordinate a c)) [AlongZ; AlongY; AlongX].

Definition degree_of (c : point) : nat := length (intervals c).

Definition faces_of (c : point) : list point :=
  flat_map (fun a => [move N.pred a c; move N.succ a c]) (intervals c).

Definition doubled (p : point) : point := At (N.double (z_of p)) (N.double (y_of p)) (N.double (x_of p)).

(* Adds the points one further along an axis to an ascending list. *)
Definition spread (a : axis) (l : list point) : list point := union_after l (image_of (move N.succ a) l) [].

Definition ends (i : N) : list N := if N.odd i then [N.div2 i; N.succ (N.div2 i)] else [N.div2 i].

(* The pixels that a cell gives, if each of its coordinates gives some of theirs. *)
Definition pixels_by (along : N -> list N) (c : point) : list point :=
  flat_map (fun z => flat_map (fun y => map (At z y) (along (x_of c))) (along (y_of c))) (along (z_of c)).

(* Under Face, the pixels that are the vertices of a cell. *)
Definition vertex_pixels : point -> list point := pixels_by ends.

(* The cells of all degrees, in the order of (Z, Y, X). *)
Definition all_cells (m : mask) : list point :=
  let on := pixels m in
  let corners := image_of doubled on in
  match mask_connectivity m with
  | Full => fold_right (fun a l => spread a (spread a l)) corners (axes m)
  | Face =>
      let set := set_of on in
      those (fun c => forallb (member set) (vertex_pixels c)) (fold_right spread corners (axes m))
  end.

(* The cells of one degree in the order of their numbers, and the number of each. *)
Record level := Level { level_cells : list point; level_numbers : table N }.

Definition level_of (all : list point) (k : nat) : level :=
  let group (odd : bool) := push_those (fun c => eqb (N.odd (x_of c)) odd && (degree_of c =? k)%nat) all in
  let listed := rev' (group true (group false [])) in
  Level listed (places listed).

Definition number_in (l : level) : point -> N := look_up 0 (level_numbers l).

Definition levels (m : mask) : list level := map (level_of (all_cells m)) (seq 0 (S (length (axes m)))).

Definition between {A} (f : level -> level -> A) (ls : list level) : list A :=
  map (fun '(lower, upper) => f lower upper) (combine ls (tl ls)).

Definition incidences (lower upper : level) : list entry :=
  collect_backwards (fun j c => map (fun face => Entry (number_in lower face) j true) (faces_of c))
                    (level_cells upper).

(* Backwards, since X rises along a V-path. *)
Definition swept (lower upper : level) : list (N * N) :=
  collect_backwards (fun j c => if N.odd (x_of c) then [(number_in lower (move N.pred AlongX c), j)] else [])
                    (level_cells upper).

Definition complex_of_levels (ls : list level) : complex :=
  Complex (map (fun l => tally (level_cells l)) ls) (between incidences ls).

Definition cubical (m : mask) : complex := complex_of_levels (levels m).
Definition sweep_pairs (m : mask) : list (list (N * N)) := between swept (levels m).

Definition cubical_and_sweep (m : mask) : complex * list (list (N * N)) :=
  let ls := levels m in (complex_of_levels ls, between swept ls).

Lemma cubical_and_sweep_eq m : cubical_and_sweep m = (cubical m, sweep_pairs m).
Proof. reflexivity. Qed.
