(* Instances of the theorems about masks: pixels that meet at a corner, in a plane and in a volume. *)
From Coq Require Import NArith.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Betti Sparse Checker Soundness.
From Homcert Require Import Pixels Points PointFacts Cubical CubicalCells Labelling FloodFill ObjectCount Named.

Definition bits := map (map odd).

Definition specks c := Mask c (Plane (bits [:: [:: 1; 1; 0; 0; 1];
                                               [:: 0; 0; 1; 0; 0];
                                               [:: 1; 0; 0; 0; 0]])).

Definition corners c := Mask c (Volume [:: bits [:: [:: 1; 0]; [:: 0; 0]]; bits [:: [:: 0; 0]; [:: 0; 1]]]).

Definition domino := Mask Face (Plane (bits [:: [:: 1; 1]])).

(* Whether a point has n neighbours, not counting itself, among those that pass a test. *)
Definition has_neighbours c (among : pred point) p n :=
  exists others, [/\ uniq others, size others = n &
                     forall q, q \in others <-> neighbours c p q /\ among q /\ q != p].

Example neighbours_instance (p := At 1 1 1) (in_plane := fun q => N.eqb (z_of q) 1) :
  [/\ has_neighbours Full in_plane p 8, has_neighbours Face in_plane p 4,
      has_neighbours Full predT p 26 & has_neighbours Face predT p 6].
Proof.
have listing c (among : pred point) :
    has_neighbours c among p (size (undup [seq q <- around c p | among q && (q != p)])).
  set others := undup _; exists others; split=> [||q] //; first exact: undup_uniq.
  by rewrite mem_undup mem_filter andbC -in_around (rwP (InP q _)); split=> [/and3P []|[-> [-> ->]]].
by split; apply: listing.
Qed.

Example objects_instance :
  all_objects Full (foreground (specks Full))
    [:: [:: At 0 2 0]; [:: At 0 0 4]; [:: At 0 1 2; At 0 0 1; At 0 0 0]].
Proof. exact: (objects_of_all (specks Full)). Qed.

Lemma betti0_by_labelling m : betti (differential (cubical m)) 0 = length (objects_of m).
Proof. by apply/esym/betti0_counts_objects; exists (objects_of m); split; first exact: objects_of_all. Qed.

Example count_instance :
  [/\ betti (differential (cubical (specks Full))) 0 = 3, betti (differential (cubical (specks Face))) 0 = 4,
      betti (differential (cubical (corners Full))) 0 = 1 & betti (differential (cubical (corners Face))) 0 = 2].
Proof. by rewrite !betti0_by_labelling. Qed.

Example size_filter_instance (counts := fun m => number_of_sized_objects (mask_connectivity m) (foreground m)) :
  [/\ counts (specks Full) 3%num 3%num 1, counts (specks Face) 3%num 3%num 0,
      counts (specks Full) 0%num 2%num 2 & ~ counts (specks Full) 0%num 2%num 3].
Proof.
split; last by move=> /(proj1 (count_sized_correct _ _ _ _)); vm_compute.
all: by apply: (proj2 (count_sized_correct _ _ _ _)); vm_compute.
Qed.

(* One pixel under Full: its two edges along y, which have even X, come first. *)
Example numbering_instance (m := Mask Full (Plane [:: [:: true]])) :
  listed m 1 = [:: At 0 1 0; At 0 1 2; At 0 0 1; At 0 2 1] /\
  sweep_pairs m = [:: [:: (2, 3); (0, 2)]; [:: (0, 0)]]%num.
Proof. by []. Qed.

Example differential_instance :
  dimension (cubical domino) 0 = 2 /\ dimension (cubical domino) 1 = 1 /\
  forall i j, differential (cubical domino) 0 i j = 1%R.
Proof.
do 2 split=> //; move=> i j; rewrite cubical_differential unlock.
by case: j => -[|//] ?; case: i => -[|[|//]] ?; apply/eqP.
Qed.
