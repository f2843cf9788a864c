(* The matrices of the cubical complex, and the theorem that its Betti number b0 counts the objects. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix mxalgebra.
From Homcert Require Import Betti Sparse Checker Dense Soundness.
From Homcert Require Import Pixels Points PointFacts Cubical CubicalCells Skeleton FloodFill.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* If the functions that d sends to zero are those that depend on a label alone, they have one
   dimension for each label. *)
Lemma corank_counts_labels (F : fieldType) n e k (d : 'M[F]_(n, e)) (label : 'I_n -> 'I_k) :
  (forall o, exists i, label i = o) ->
  (forall u : 'rV_n, u *m d = 0 <-> forall i j, label i = label j -> u 0 i = u 0 j) ->
  (n - \rank d)%N = k.
Proof.
move=> /fin_all_exists [one_of labelled] kernel; pose L : 'M[F]_(k, n) := colsub label 1%:M.
have through (w : 'rV_k) i : (w *m L) 0 i = w 0 (label i) by rewrite mulmx_colsub mulmx1 mxE.
have /eqP <- : row_free L.
  by apply: inj_row_free => w zero; apply/rowP => o; rewrite -[o]labelled -through zero !mxE.
rewrite -mxrank_ker; apply/eqmx_rank/andP; split; apply/rV_subP => u.
- move/sub_kermxP/kernel => constant; apply/submxP; exists (\row_o u 0 (one_of o)).
  by apply/rowP => i; rewrite through mxE; apply: constant.
- by case/submxP => w ->; apply/sub_kermxP/kernel => i j; rewrite !through => ->.
Qed.

Canonical point_eqType := EqType point (comparableMixin point_eq_dec).

Definition cell_numbered (m : mask) (k i : nat) : point := List.nth i (listed m k) (At 0 0 0).

Section Mask.
Variable m : mask.
Local Notation n := (dimension (cubical m)).
Local Notation d := (differential (cubical m)).
Local Notation number k c := (N.to_nat (number_in (level_of (all_cells m) k) c)).

Lemma cubical_dimension k : n k = length (listed m k).
Proof. by rewrite /dimension cubical_cells_in Nat2N.id. Qed.

Lemma numbered_listed k (i : 'I_(n k)) : List.In (cell_numbered m k i) (listed m k).
Proof. by apply/List.nth_In/ltP; rewrite -cubical_dimension. Qed.

Lemma listed_numbered k c : List.In c (listed m k) -> exists i : 'I_(n k), c = cell_numbered m k i.
Proof.
case/(List.In_nth _ _ (At 0 0 0)) => i [/ltP]; rewrite -cubical_dimension => inside <-.
by exists (Ordinal inside).
Qed.

Lemma number_numbered k (i : 'I_(n k)) : number k (cell_numbered m k i) = i.
Proof. by rewrite number_in_listed ?Nat2N.id // -cubical_dimension; apply/ltP. Qed.

Lemma numbered_eq k (i j : 'I_(n k)) : (cell_numbered m k i == cell_numbered m k j) = (i == j).
Proof. by apply/eqP/eqP => [same|-> //]; apply: ord_inj; rewrite -number_numbered same number_numbered. Qed.

Lemma sum_rev (A : Type) (l : seq A) (f : A -> 'F_2) : \sum_(a <- List.rev l) f a = \sum_(a <- l) f a.
Proof. by elim: l => //= a l IH; rewrite big_cat IH big_seq1 big_cons /= addrC. Qed.

Lemma sum_joined (A B : Type) (g : N -> A -> seq B) (f : B -> 'F_2) default l first :
  \sum_(b <- joined g (N.of_nat first) l) f b =
  \sum_(j < length l) \sum_(b <- g (N.of_nat (first + j)) (List.nth j l default)) f b.
Proof.
elim: l first => [|a l IH] first; first by rewrite big_nil big_ord0.
rewrite [joined _ _ _]/= big_cat -Nat2N.inj_succ IH [length (_ :: _)]/= big_ord_recl addn0.
by congr (_ + _); apply: eq_bigr => j _; rewrite addSnnS.
Qed.

(* An entry is 1 when the row's cell is a face of the column's. *)
Theorem cubical_differential k (i : 'I_(n k)) (j : 'I_(n k.+1)) :
  d k i j = \sum_(face <- faces_of (cell_numbered m k.+1 j)) (face == cell_numbered m k i)%:R.
Proof.
have column := numbered_listed j.
rewrite mxE cubical_boundary; last by case/in_listed: column => /degree_at_most + degree; rewrite degree.
rewrite /incidences collect_backwards_joined big_mkcond sum_rev -/(listed m k.+1).
rewrite (sum_joined _ _ (At 0 0 0) _ 0) -cubical_dimension (bigD1 j) // [X in _ X = _]big1 => [|j' other].
  rewrite [LHS]addr0 big_map add0n -/(cell_numbered m k.+1 j).
  elim: (faces_of _) (fun face => faces_listed m k _ face column) => [|face l IH] closed; rewrite ?big_nil //.
  rewrite !big_cons IH => [|c later]; last by apply: closed; right.
  have [i' ->] := listed_numbered (closed face (or_introl erefl)); cbn [entry_row entry_column entry_odd].
  by rewrite number_numbered Nat2N.id eqxx andbT numbered_eq val_eqE; case: (i' == i).
rewrite big_map big1 // => face _; cbn [entry_column].
by rewrite Nat2N.id add0n val_eqE (negbTE (other : j' != j)) andbF.
Qed.

Lemma coboundary_at (u : 'rV_(n 0)) (j : 'I_(n 1)) (v w : 'I_(n 0)) :
  faces_of (cell_numbered m 1 j) = [:: cell_numbered m 0 v; cell_numbered m 0 w] ->
  (u *m d 0%N) 0 j = u 0 v + u 0 w.
Proof.
move=> faces; rewrite mxE.
under eq_bigr do rewrite cubical_differential faces big_cons big_seq1 !numbered_eq mulrDr.
rewrite big_split; congr (_ + _); [rewrite (bigD1 v) // | rewrite (bigD1 w) //].
all: by rewrite eqxx mulr1 big1 => [|i]; [apply: addr0 | rewrite eq_sym => /negbTE ->; rewrite mulr0].
Qed.

Lemma ends_numbered (j : 'I_(n 1)) v w : faces_of (cell_numbered m 1 j) = [:: v; w] ->
  exists a b : 'I_(n 0), v = cell_numbered m 0 a /\ w = cell_numbered m 0 b.
Proof.
move=> faces; have := fun c => faces_listed m 0 _ c (numbered_listed j); rewrite faces => closed.
have [a ->] := listed_numbered (closed v (or_introl erefl)).
by have [b ->] := listed_numbered (closed w (or_intror (or_introl erefl))); exists a, b.
Qed.

Lemma betti0_all_objects objects :
  all_objects (mask_connectivity m) (foreground m) objects -> betti d 0 = length objects.
Proof.
move=> complete; rewrite /betti subn0.
have /fin_all_exists [label piece] (i : 'I_(n 0)) :
    exists o : 'I_(length objects), in_piece m objects (cell_numbered m 0 i) o.
  by have [o [/ltP inside ?]] := vertex_in_piece m _ complete _ (numbered_listed i); exists (Ordinal inside).
apply: (@corank_counts_labels _ _ _ _ _ label) => [o|u].
  have [c [/listed_numbered [i ->] there]] := piece_has_vertex m _ complete o (elimT ltP (ltn_ord o)).
  by exists i; apply/ord_inj/(one_piece m _ complete (piece i) there).
split=> [zero i j same|constant].
- pose f c := \sum_(i < n 0 | cell_numbered m 0 i == c) u 0 i.
  have value (a : 'I_(n 0)) : f (cell_numbered m 0 a) = u 0 a by apply: big_pred1 => b; apply: numbered_eq.
  rewrite -!value; apply: (piece_connected m _ complete f _ _ _ _ (piece i)); last by rewrite same.
  move=> _ v w /listed_numbered [e ->] /[dup] /ends_numbered [a [b [-> ->]]] /(coboundary_at u).
  by rewrite zero mxE !value -(self_cancels (u 0 b)) => /addIr.
- apply/rowP => e; have [v [w [+ together]]] := edge_in_one_piece m _ complete _ (numbered_listed e).
  move=> /[dup] /ends_numbered [a [b [at_a at_b]]]; rewrite at_a at_b in together * => /(coboundary_at u) ->.
  by rewrite mxE (constant a b) ?self_cancels //; apply/ord_inj/together.
Qed.

End Mask.

(* There is exactly one number of objects, and it is b0. *)
Theorem betti0_counts_objects m n :
  number_of_objects (mask_connectivity m) (foreground m) n <-> n = betti (differential (cubical m)) 0.
Proof.
split=> [[objects [/betti0_all_objects -> <-]] //|->].
by exists (objects_of m); have complete := objects_of_all m; rewrite (betti0_all_objects complete).
Qed.
