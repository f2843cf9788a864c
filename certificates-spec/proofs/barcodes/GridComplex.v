(* The filtered cubical complex of a grey image, as one matrix over Z2 for all degrees. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp ssrint matrix.
From Homcert Require Import Grading Filtered Persistence Sparse Dense FlowSoundness.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Cubical ObjectCount Grey.
From Homcert Require Import Cancel Named CancelSoundness Grid GridCells.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Definitions.
Variable g : grey_image.
Local Notation n := (size (grid_cells g)).

Definition grid_cell (i : 'I_n) : point := nth (At 0 0 0) (grid_cells g) i.

Definition grid_d : 'M['F_2]_n := \matrix_(i, j) (count_mem (grid_cell i) (faces_of (grid_cell j)))%:R.
Definition grid_level (i : 'I_n) : nat := N.to_nat (cell_rank g (grid_cell i)).
Definition grid_degree (i : 'I_n) : int := degree_of (grid_cell i).

(* The rank of the map in homology of degree k, from the cells up to the rank s to those up to t. *)
Definition image_persistence (k s t : nat) : nat := persistent_betti grid_d grid_level grid_degree k s t.

End Definitions.
Arguments grid_cell : clear implicits.
Arguments grid_level : clear implicits.
Arguments grid_degree : clear implicits.

Lemma nthE A (default : A) l i : List.nth i l default = nth default l i.
Proof. by elim: l i => [|a l IH] [|i] /=. Qed.

Lemma fetch_numbered A (default : A) l i : fetch default (numbered default l) (cell i) = nth default l i.
Proof.
rewrite /numbered; set store := fun _ _ _ => _.
have stored j t : fetch default (fold_numbered store (N.of_nat j) l t) (cell i) =
    if (j <= i)%N then nth (fetch default t (cell i)) l (i - j) else fetch default t (cell i).
  elim: l j t => [|a l IH] j t; first by rewrite nth_nil if_same.
  rewrite [fold_numbered _ _ _ _]/= -Nat2N.inj_succ IH fetch_alter cell_eq.
  by case: ltngtP => [/subnSK <-||->] //; rewrite subnn.
by rewrite (stored 0%N) subn0.
Qed.

Section Grid.
Variable g : grey_image.
Local Notation cells := (grid_cells g).
Local Notation n := (size cells).
Local Notation at_ := (grid_cell g).

Lemma grid_cell_listed i : List.In (at_ i) cells.
Proof. exact/InP/mem_nth. Qed.

Lemma grid_cell_inj : injective at_.
Proof. by move=> i j /eqP; rewrite nth_uniq // => [/eqP /val_inj|] //; apply/NoDupP/NoDup_grid_cells. Qed.

Lemma grid_cell_onto c : List.In c cells -> exists i, c = at_ i.
Proof. by move/InP/(nthP (At 0 0 0)) => [i inside <-]; exists (Ordinal inside). Qed.

Lemma grid_entry i j : grid_d g i j != 0 -> List.In (at_ i) (faces_of (at_ j)).
Proof. by move=> entry; apply/InP; apply: contraNT entry; rewrite mxE => /count_memPn ->. Qed.

(* A sum over the cells, weighted by a column of d, is the sum over the faces. *)
Lemma sum_over_faces (f : point -> 'F_2) j : \sum_i f (at_ i) * grid_d g i j = \sum_(face <- faces_of (at_ j)) f face.
Proof.
under eq_bigr do rewrite mxE -sum1_count natr_sum big_mkcond mulr_sumr.
rewrite exchange_big; apply: eq_big_seq => face /InP.
case/(face_in_grid _ _ _ (grid_cell_listed j)) => /grid_cell_onto [i ->] _.
rewrite (bigD1 i) //= eqxx mulr1 big1 ?addr0 // => k other.
by rewrite (inj_eq grid_cell_inj) eq_sym (negbTE other) mulr0.
Qed.

Theorem grid_is_filtered : filtered_complex (grid_d g) (grid_level g) (grid_degree g).
Proof.
have face i j entry := face_in_grid _ _ _ (grid_cell_listed j) (@grid_entry i j entry).
split=> [|i j /face [_ [_ ?]]|i j]; last 2 first.
- by apply/leP; rewrite /grid_level; lia.
- by apply: contraNeq => /face [_ [lower _]]; rewrite /grid_degree lower -addn1.
apply/matrixP => i j; rewrite !mxE; under eq_bigr do rewrite [grid_d g i _]mxE.
rewrite (sum_over_faces (fun c => (count_mem (at_ i) (faces_of c))%:R)) -natr_sum.
have -> : (\sum_(c <- faces_of (at_ j)) count_mem (at_ i) (faces_of c) =
           count_mem (at_ i) (List.flat_map faces_of (faces_of (at_ j))))%N.
  by elim: (faces_of _) => [|c l IH]; rewrite ?big_nil // big_cons IH -count_cat.
rewrite -[0]/(false%:R) -(faces_of_faces (pred1 (at_ i)) (at_ j)).
elim: (List.flat_map _ _) => //= c l IH; rewrite natrD {}IH.
by case: (c == _); case: (List.fold_right _ _ _); apply/eqP.
Qed.

Definition rank_table : positive -> N := fetch N0 (numbered N0 (image_of (cell_rank g) cells)).
Definition degree_table : positive -> nat := fetch 0%N (numbered 0%N (image_of degree_of cells)).

Lemma first_stage_stands k s t :
  stands_for rank_table degree_table k s t (image_persistence g k s t) (first_stage cells (places cells)).
Proof.
pose name (i : 'I_n) := cell i; have name_inj : injective name by move=> i j /eqP; rewrite cell_eq => /eqP /val_inj.
have levels i : N.to_nat (rank_table (name i)) = grid_level g i.
  by rewrite /rank_table fetch_numbered image_ofE (nth_map (At 0 0 0)).
have degrees i : Posz (degree_table (name i)) = grid_degree g i.
  by rewrite /degree_table fetch_numbered image_ofE (nth_map (At 0 0 0)).
exists n, name; have -> : among name (faces (first_stage cells (places cells))) = grid_d g.
  apply/matrixP => i j; rewrite !mxE /= fetch_numbered image_ofE (nth_map (At 0 0 0)) // /coefficient big_map.
  rewrite -sum1_count natr_sum [RHS]big_mkcond; apply: eq_big_seq => face.
  move/InP/(face_in_grid _ _ _ (grid_cell_listed j)) => [/grid_cell_onto [r ->] _].
  rewrite /= (inj_eq grid_cell_inj) /grid_cell -nthE place_of_nth; [|exact: NoDup_grid_cells | exact/ltP/(ltn_ord r)].
  by rewrite cell_eq val_eqE; case: (r == i).
split=> //=.
- by rewrite image_ofE below_seq tally_length Nat2N.id codomE (map_comp cell val) val_enum_ord -map_comp.
- have [dd lower down] := grid_is_filtered; split=> // i j; rewrite ?levels ?degrees; [exact: lower | exact: down].
by rewrite addn0; apply: persistence_of_same.
Qed.

End Grid.
