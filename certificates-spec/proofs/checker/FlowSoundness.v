(* What the functions of Flow.v compute. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Sparse Dense Flow.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Lemma forallb_all A (test : pred A) l : List.forallb test l = all test l.
Proof. by []. Qed.

Lemma existsb_has A (test : pred A) l : List.existsb test l = has test l.
Proof. by []. Qed.

Lemma mark_set t c m s : mark_of (set_mark t c m) s = if c == s then m else mark_of t s.
Proof. exact: fetch_alter. Qed.

Lemma mark_each_sound place value l t once :
  (forall p, value p <> Unpaired) -> (mark_each place value l (t, once)).2 ->
  let t' := (mark_each place value l (t, once)).1 in
  [/\ once, forall p, p \in l -> mark_of t (place p) = Unpaired /\ mark_of t' (place p) = value p
    & forall c, c \notin map place l -> mark_of t' c = mark_of t c].
Proof.
move=> marked; elim: l t once => [|p l IH] t once //=.
case/IH => /andP [-> fresh] inside outside; split=> // [q|c]; last first.
  by rewrite inE negb_or eq_sym => /andP [/negbTE other /outside ->]; rewrite mark_set other.
rewrite inE => /predU1P [->|/inside []]; last by rewrite mark_set; case: (_ == _) => // /marked.
split; first by case: (mark_of _ _) fresh.
rewrite outside ?mark_set ?eqxx //; apply/mapP => [[r /inside [+ _] same]].
by rewrite -same mark_set eqxx => /marked.
Qed.

Definition source_keys (l : pairs) := [seq key p.1 | p <- l].
Definition target_keys (l : pairs) := [seq key p.2 | p <- l].

Lemma source_listed (l : pairs) p : p \in l -> key p.1 \in sources_of l.
Proof.
elim/last_ind: l => // l q IH; rewrite mem_rcons /sources_of -cats1 List.fold_left_app !inE.
by case/predU1P => [->|/IH ->]; rewrite ?eqxx ?orbT.
Qed.

Lemma mark_pairs_sound below here (t := (mark_pairs below here).1) : (mark_pairs below here).2 ->
  [/\ forall p, p \in here -> mark_of t (key p.1) = Waiting (key p.2),
      forall c, c \in target_keys below -> mark_of t c = Flows [::]
    & forall c, c \notin source_keys here -> c \notin target_keys below -> mark_of t c = Unpaired].
Proof.
rewrite {}/t /mark_pairs; set first := mark_each _ _ below _; rewrite [first]surjective_pairing.
case/mark_each_sound => // /mark_each_sound [] // _ targets untouched sources kept.
split=> [p /sources [] //|_ /mapP [p /targets [_ marked] ->]|c /kept -> /untouched //].
by rewrite kept //; apply/mapP => [[q /sources [+ _] same]]; rewrite -same marked.
Qed.

Lemma unpaired_cells_filter n t :
  unpaired_cells n t = [seq c <- map cell (iota 0 (N.to_nat n)) | is_unpaired (mark_of t c)].
Proof.
rewrite /unpaired_cells N2Nat.inj_iter -[RHS]revK; set next := fun _ => _.
suff -> k : Nat.iter k next (xH, [::]) =
            (cell k, rev [seq c <- map cell (iota 0 k) | is_unpaired (mark_of t c)]) by [].
elim: k => // k IH; rewrite [LHS]/= IH [LHS]/= cell_succ; congr pair.
by rewrite -addn1 iotaD map_cat filter_cat rev_cat /= add0n; case: ifP.
Qed.

Lemma number_critical_sound t critical c : uniq critical ->
  mark_of (number_critical t critical) c =
  if c \in critical then Flows [:: cell (index c critical)] else mark_of t c.
Proof.
rewrite /number_critical -[xH]/(cell 0) -[index _ _]add0n.
elim: critical t 0%N => //= s rest IH t j /andP [/negbTE fresh /IH {}IH].
rewrite cell_succ IH mark_set inE (eq_sym c); have [<-|_] := eqVneq s c.
  by rewrite fresh addn0.
by rewrite addSnnS.
Qed.

Lemma coefficient_cons s x c : coefficient (s :: x) c = (s == c)%:R + coefficient x c.
Proof. exact: big_cons. Qed.

Lemma coefficient_nil c : coefficient [::] c = 0.
Proof. exact: big_nil. Qed.

Lemma coefficient_listed x c : coefficient x c != 0 -> c \in (x : seq _).
Proof.
apply: contraNT => absent; apply/eqP/big1_seq => s /= listed.
by case: eqP absent => // <-; rewrite listed.
Qed.

Lemma occurs_oddly_sound c x : coefficient x c = (occurs_oddly c x)%:R.
Proof.
rewrite /occurs_oddly -[LHS]add0r -[0]/(false%:R).
elim: x false => [|s x IH] b /=; first by rewrite coefficient_nil addr0.
rewrite -IH coefficient_cons addrA -[Pos.eqb s c]/(s == c); congr (_ + _).
by case: b; case: (s == c); apply/eqP.
Qed.

Lemma without_filter c x : without c x = rev [seq s <- x | s != c].
Proof.
rewrite /without -[RHS]cats0; elim: x [::] => //= s x IH rest.
by rewrite IH -[Pos.eqb s c]/(s == c); case: (s == c); rewrite //= rev_cons cat_rcons.
Qed.

Lemma parities_sound x t c :
  (get false (List.fold_left (update false negb) x t) c)%:R = (get false t c)%:R + coefficient x c.
Proof.
elim: x t => [|s x IH] t /=; first by rewrite coefficient_nil addr0.
rewrite IH get_update coefficient_cons addrA; congr (_ + _).
by case: (s == c); case: (get _ _ _); apply/eqP.
Qed.

Lemma cancelled_sound x c : coefficient (cancelled x) c = coefficient x c.
Proof.
rewrite /cancelled; set keep := fun _ _ => _.
have kept l y odd : coefficient (List.fold_left keep l (y, odd)).1 c =
                    coefficient y c + (get false odd c && (c \in l))%:R.
  elim: l y odd => [|s l IH] y odd /=; first by rewrite andbF addr0.
  rewrite inE (eq_sym c); case on: (get _ _ s); rewrite IH ?get_update ?coefficient_cons.
    by have [<-|_] := eqVneq s c; rewrite ?on ?add0r // addr0 addrC.
  by have [<-|_] := eqVneq s c; rewrite ?on.
rewrite kept coefficient_nil add0r; have := parities_sound x Leaf c; rewrite [get _ Leaf _]/= add0r.
by case: (get _ _ _) => //= one; rewrite coefficient_listed // -one.
Qed.

Lemma flow_sound t x j : coefficient (flow t x) j = \sum_(c <- x) coefficient (flow_of (mark_of t c)) j.
Proof.
rewrite /flow cancelled_sound; elim/last_ind: x => [|x c IH]; first by rewrite coefficient_nil big_nil.
rewrite -cats1 List.fold_left_app big_cat big_seq1 /= -IH addrC.
by case: (mark_of t c) => [|?|?||?]; rewrite /= ?coefficient_append ?coefficient_nil ?add0r.
Qed.

Lemma entries_of_sound A columns m n (i : 'I_m) (j : 'I_n) : (j < size columns)%N ->
  matrix_of m n (entries_of A columns) i j = coefficient (A (nth xH columns j)) (cell i).
Proof.
move=> inside; rewrite /entries_of; set add := fun _ _ => _.
have one_column k x rest :
    matrix_of m n (List.fold_left (fun l r => Entry (Pos.pred_N r) k true :: l) x rest) i j =
    matrix_of m n rest i j + if N.to_nat k == j then coefficient x (cell i) else 0.
  elim: x rest => [|r x IH] rest /=; first by rewrite coefficient_nil if_same addr0.
  rewrite IH !mxE big_cons /= -key_cell coefficient_cons.
  have -> : key (Pos.pred_N r) = r by case: r => //= r; rewrite Pos.succ_pred_double.
  case: (_ == j :> nat); rewrite ?andbF // andbT addrA; congr (_ + _).
  by case: (r == _); rewrite ?addr0 // addrC.
have counted l : (List.fold_left add l (N0, [::])).1 = N.of_nat (size l) /\
    matrix_of m n (List.fold_left add l (N0, [::])).2 i j =
    if (j < size l)%N then coefficient (A (nth xH l j)) (cell i) else 0.
  elim/last_ind: l => [|l c]; first by rewrite mxE big_nil.
  rewrite size_rcons Nat2N.inj_succ nth_rcons -cats1 List.fold_left_app ltnS.
  case: (List.fold_left add l _) => _ rest [/= -> IH]; rewrite one_column IH Nat2N.id.
  by case: ltngtP; rewrite ?addr0 ?add0r.
by rewrite (counted _).2 inside.
Qed.

Lemma count_of_size l : N.to_nat (count_of l) = size l.
Proof.
elim/last_ind: l => // l c IH.
by rewrite size_rcons -IH -cats1 /count_of List.fold_left_app N2Nat.inj_succ.
Qed.

(* The search is sound whatever its stack holds, so the invariant is about the marks alone. *)
Section Search.
Variables (d : operator) (start : marks).

Definition follows (s c : positive) :=
  exists2 target, awaited (mark_of start c) = Some target & s \in (without c (d target) : seq _).

(* `row` is the coefficient of the critical cell j in a solution of the flow's recurrence. *)
Definition solves (j : positive) (row : positive -> 'F_2) :=
  (forall c x, mark_of start c = Flows x -> row c = coefficient x j) /\
  (forall c target, awaited (mark_of start c) = Some target -> row c = \sum_(s <- without c (d target)) row s).

Definition true_mark (c : positive) (m : mark) :=
  (if awaited m is Some target then awaited (mark_of start c) = Some target else Acc follows c) /\
  forall x j row, m = Flows x -> solves j row -> row c = coefficient x j.

Definition true_marks (t : marks) := forall c, true_mark c (mark_of t c).

Lemma start_true : true_marks start.
Proof.
move=> c; split=> [|x j row known [given _]]; last exact: given.
case waits: (awaited _); first by [].
by constructor => s [target]; rewrite waits; discriminate.
Qed.

Lemma pending_ends t c : true_marks t -> ~~ pending t c -> Acc follows c.
Proof. by rewrite /pending => /(_ c) [+ _]; case: (awaited _) => [? _ /notF []|ends _]. Qed.

Lemma flow_solves t x j row :
  true_marks t -> has_flow t x -> solves j row -> coefficient (flow t x) j = \sum_(s <- x) row s.
Proof.
move=> true_t /allP known solution; rewrite flow_sound; apply: eq_big_seq => c /known.
by have [_] := true_t c; case: (mark_of t c) => // y /(_ y j row) ->.
Qed.

Lemma visit_true reached c stack t : true_marks t -> true_marks (visit d (with_flow reached) c stack t).2.
Proof.
move=> true_t; have changed m : true_mark c m -> true_marks (set_mark t c m).
  by move=> true_m s; rewrite mark_set; case: eqP => [<-|].
rewrite /visit; have [+ _] := true_t c; case: (awaited (mark_of t c)) => [target waits|//].
case: ifPn => [_|/hasPn ended]; first by case: (mark_of t c) => // _; apply: changed.
have ends : Acc follows c.
  by constructor => s [other]; rewrite waits => [[<-]] /ended; apply: pending_ends.
apply: changed; rewrite /with_flow; case: ifP => [/andP [_ known]|//]; split=> // _ j row [<-] solution.
by rewrite (flow_solves true_t known solution); apply: solution.2.
Qed.

Lemma search_true reached depth state :
  true_marks state.2 -> true_marks (search d (with_flow reached) depth state).2.
Proof.
elim: depth state => [|depth IH] [[|c stack] t] // true_t; first exact: visit_true.
exact: (IH _ (IH (c :: stack, t) true_t)).
Qed.

Lemma follow_paths_true sources above : true_marks (follow_paths d sources above start).
Proof. rewrite /follow_paths; move: 64%N => depth; exact/search_true/search_true/start_true. Qed.

End Search.
