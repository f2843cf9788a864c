(* Small integer matrices that Coq can compute with: mathcomp's own are opaque. *)
From mathcomp Require Import all_ssreflect ssralg ssrint matrix.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Fact table_key : unit. Proof. by []. Qed.
Definition table := locked_with table_key
  (fun m n (A : nat -> nat -> int) => \matrix_(i < m, j < n) A i j).

Lemma table_entry m n A i j : table m n A i j = A i j.
Proof. by rewrite /table locked_withE mxE. Qed.

(* From [row, column, value], as in a certificate. *)
Definition listed (entries : seq (nat * nat * int)) (i j : nat) : int :=
  head 0 [seq e.2 | e <- entries & e.1 == (i, j)].

Notation "[ i , j , x ]" := (i%N, j%N, x : int) (at level 0, only parsing).

Local Ltac by_entries := apply/matrixP => i j; rewrite ?mxE !table_entry.

Lemma table_zero m n : 0 = table m n (fun _ _ => 0).
Proof. by by_entries. Qed.

Lemma table_identity n : 1%:M = table n n (fun i j => (i == j)%:R).
Proof. by by_entries. Qed.

Definition negated (A : nat -> nat -> int) i j := - A i j.
Definition added (A B : nat -> nat -> int) i j := A i j + B i j.

(* Stores its entries, so that a long product does not take exponential time. *)
Definition multiplied m l n (A B : nat -> nat -> int) :=
  let entry i j := foldr (fun k total => A i k * B k j + total) 0 (iota 0 l) in
  let rows := mkseq (fun i => mkseq (entry i) n) m in
  fun i j => nth 0 (nth [::] rows i) j.

Lemma table_opp m n X A : X = table m n A -> - X = table m n (negated A).
Proof. by move->; by_entries. Qed.

Lemma table_add m n X Y A B : X = table m n A -> Y = table m n B -> X + Y = table m n (added A B).
Proof. by move=> -> ->; by_entries. Qed.

Lemma table_mul m l n X Y A B :
  X = table m l A -> Y = table l n B -> X *m Y = table m n (multiplied m l n A B).
Proof.
move=> -> ->; by_entries; rewrite /multiplied !nth_mkseq //.
under eq_bigr do rewrite !table_entry.
by rewrite -(big_mkord xpredT (fun k => A i k * B k j)) /index_iota subn0 unlock.
Qed.

Lemma all_below n (test : pred nat) : all test (iota 0 n) -> forall i : 'I_n, test i.
Proof. by move=> /allP tested i; apply: tested; rewrite mem_iota /= add0n. Qed.

Definition agree m n (A B : nat -> nat -> int) :=
  all (fun i => all (fun j => A i j == B i j) (iota 0 n)) (iota 0 m).

Lemma table_eq m n X Y A B : X = table m n A -> Y = table m n B -> agree m n A B -> X = Y.
Proof. by move=> -> -> /all_below same; by_entries; apply/eqP/(all_below (same i)). Qed.

Ltac tabulate :=
  lazymatch goal with
  | |- _ *m _ = _ => eapply table_mul; tabulate
  | |- _ + _ = _ => eapply table_add; tabulate
  | |- - _ = _ => eapply table_opp; tabulate
  | |- 0 = _ => eapply table_zero
  | |- _%:M = _ => eapply table_identity
  | |- table _ _ _ = _ => reflexivity
  end.

(* Proves an equation between sums and products of tables. *)
Ltac multiply_out := eapply table_eq; [tabulate | tabulate | vm_compute; reflexivity].
