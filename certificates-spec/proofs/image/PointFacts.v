(* What the functions of Points.v compute. *)
From Coq Require Import ssreflect Bool List NArith Lia.
From Homcert Require Import Sparse Pixels Points.
Import ListNotations.
Local Open Scope N_scope.

Lemma tail_rev {A} (l : list A) : rev' l = rev l.
Proof. by rewrite rev_alt. Qed.

Lemma tally_length {A} (l : list A) : tally l = N.of_nat (length l).
Proof.
rewrite /tally -[RHS]N.add_0_l; elim: l 0 => [|a l IH] n; cbn [fold_left length]; rewrite ?IH; lia.
Qed.

Lemma image_of_map {A B} (f : A -> B) l : image_of f l = map f l.
Proof.
rewrite /image_of tail_rev -[RHS]/(rev [] ++ map f l).
by elim: l [] => [|a l IH] r /=; rewrite ?app_nil_r // IH /= -app_assoc.
Qed.

Lemma push_those_filter {A} test (l others : list A) :
  push_those test l others = rev (filter test l) ++ others.
Proof.
by elim: l others => //= a l IH others; rewrite IH; case: (test a); rewrite //= -app_assoc.
Qed.

Lemma those_filter {A} test (l : list A) : those test l = filter test l.
Proof. by rewrite /those tail_rev push_those_filter app_nil_r rev_involutive. Qed.

Lemma NoDup_append {A} (l r : list A) :
  NoDup (l ++ r) <-> NoDup l /\ NoDup r /\ forall a, In a l -> ~ In a r.
Proof.
elim: l => [|a l IH] /=; first by have := NoDup_nil A; tauto.
rewrite !NoDup_cons_iff IH in_app_iff; split; last by firstorder.
by move=> [absent [? [? apart]]]; do 2 (split; first tauto); move=> b [<-|/apart]; tauto.
Qed.

Fixpoint joined {A B} (f : N -> A -> list B) (i : N) (l : list A) : list B :=
  match l with [] => [] | a :: rest => f i a ++ joined f (N.succ i) rest end.

Lemma collect_backwards_joined {A B} (f : N -> A -> list B) l : collect_backwards f l = rev (joined f 0 l).
Proof.
rewrite /collect_backwards -[RHS]app_nil_r; elim: l 0 [] => //= a l IH i r.
by rewrite IH rev_append_rev rev_app_distr app_assoc.
Qed.

Lemma collect_joined {A B} (f : N -> A -> list B) l : collect f l = joined f 0 l.
Proof. by rewrite /collect tail_rev collect_backwards_joined rev_involutive. Qed.

Lemma in_joined {A B} (f : N -> A -> list B) default b : (forall i, f i default = []) ->
  forall l i, In b (joined f i l) <-> exists k, In b (f (i + N.of_nat k) (nth k l default)).
Proof.
move=> empty; elim=> [|a l IH] i; first by split=> // -[[|k]]; rewrite /= empty.
have shift k : N.succ i + N.of_nat k = i + N.of_nat (S k) by lia.
rewrite [joined _ _ _]/= in_app_iff IH; split.
- by case=> [here|[k later]]; [exists O; rewrite N.add_0_r | exists (S k); rewrite -shift].
- by case=> -[|k]; [rewrite N.add_0_r; left | rewrite -shift; right; exists k].
Qed.

Lemma in_collect {A B} (f : N -> A -> list B) default b l : (forall i, f i default = []) ->
  In b (collect f l) <-> exists i, In b (f i (nth (N.to_nat i) l default)).
Proof.
move=> empty; rewrite collect_joined (in_joined f default) //.
by split=> -[i found]; [exists (N.of_nat i); rewrite Nat2N.id | exists (N.to_nat i); rewrite N2Nat.id].
Qed.

Lemma in_pixels m p : In p (pixels m) <-> foreground m p.
Proof.
rewrite /pixels /foreground (in_collect _ []) //; split.
- case=> z /(in_collect _ []) [] // y /(in_collect _ false) [] // x.
  by case on: (nth _ _ false) => // -[<-|].
- case: p => z y x /= on; exists z; apply/(in_collect _ []) => //; exists y.
  by apply/(in_collect _ false) => //; exists x; rewrite on; left.
Qed.

(* The order of (z, y, x). *)
Definition before (p q : point) : Prop :=
  z_of p < z_of q \/ z_of p = z_of q /\ (y_of p < y_of q \/ y_of p = y_of q /\ x_of p < x_of q).

Fixpoint ascending (l : list point) : Prop :=
  match l with [] => True | p :: rest => (forall q, In q rest -> before p q) /\ ascending rest end.

Lemma before_trans p q r : before p q -> before q r -> before p r.
Proof. rewrite /before; lia. Qed.

Lemma lexicographic_spec p q : CompareSpec (p = q) (before p q) (before q p) (lexicographic p q).
Proof.
case: p q => [z y x] [z' y' x']; rewrite /lexicographic /before /=.
by do 3 (case: N.compare_spec => ?; try (constructor; lia)); constructor; congruence.
Qed.

Lemma ascending_NoDup l : ascending l -> NoDup l.
Proof.
elim: l => [|p l IH [least /IH rest]]; constructor=> // /least; rewrite /before; lia.
Qed.

Lemma ascending_app l r : ascending l -> ascending r ->
  (forall p q, In p l -> In q r -> before p q) -> ascending (l ++ r).
Proof.
elim: l => //= p l IH [least rest] sorted below; split; last by apply: IH; auto.
by move=> q /in_app_iff []; auto.
Qed.

Lemma ascending_filter test l : ascending l -> ascending (filter test l).
Proof.
elim: l => //= p l IH [least /IH rest]; case: (test p) => //; split=> // q /filter_In [] /least //.
Qed.

Lemma ascending_map f l : (forall p q, before p q -> before (f p) (f q)) ->
  ascending l -> ascending (map f l).
Proof.
move=> monotone; elim: l => //= p l IH [least /IH rest]; split=> // _ /in_map_iff [q [<- /least]].
exact: monotone.
Qed.

Lemma ascending_collect {A} (f : N -> A -> list point) l : (forall i a, ascending (f i a)) ->
  (forall i j a b p q, i < j -> In p (f i a) -> In q (f j b) -> before p q) -> ascending (collect f l).
Proof.
move=> each across; rewrite collect_joined; elim: l 0 => //= a l IH i.
apply: ascending_app => // p q here; elim: l {IH} (N.succ i) (N.lt_succ_diag_r i) => //= b l IH j later.
by case/in_app_iff; [apply: across here | apply: IH; lia].
Qed.

Lemma ascending_pixels m : ascending (pixels m).
Proof.
have in_row z y row p : In p (collect (fun x (on : bool) => if on then [At z y x] else []) row) ->
                        z_of p = z /\ y_of p = y.
  by case/(in_collect _ false) => // x; case: (nth _ _ _) => // -[<-|].
apply: ascending_collect => [z slice|z z' ? ? p q ?].
- apply: ascending_collect => [y row|y y' ? ? p q ? /in_row ? /in_row ?]; last by rewrite /before; lia.
  apply: ascending_collect => [x []|x x' [] [] p q ?] //= [<-|] // [<-|] //; rewrite /before /=; lia.
- case/(in_collect _ []) => // y /in_row ? /(in_collect _ []) [] // y' /in_row ?; rewrite /before; lia.
Qed.

Lemma union_after_spec l r passed : exists u, union_after l r passed = rev passed ++ u /\
  (forall p, In p u <-> In p l \/ In p r) /\ (ascending l -> ascending r -> ascending u).
Proof.
elim: l r passed => [|p l IHl] r.
  by exists r; case: r => [|q r]; rewrite /= rev_append_rev; tauto.
elim: r => [|q r IHr] passed; first by exists (p :: l); rewrite /= rev_append_rev; tauto.
rewrite [union_after _ _ _]/=; case: lexicographic_spec => [<-|order|order].
- have [u [-> [members sorted]]] := IHl r (p :: passed).
  exists (p :: u); rewrite /= -app_assoc; do 2 split=> //; first by move=> s; rewrite members; tauto.
  by move=> [? ?] [? ?]; split=> [s /members []|]; auto.
- have [u [-> [members sorted]]] := IHl (q :: r) (p :: passed).
  exists (p :: u); rewrite /= -app_assoc; do 2 split=> //; first by move=> s; rewrite members /=; tauto.
  by move=> [? ?] [? ?]; split=> [s /members [|[<-|]]|]; eauto using before_trans; apply: sorted.
- have [u [/= -> [members sorted]]] := IHr (q :: passed).
  exists (q :: u); rewrite /= -app_assoc; do 2 split=> //; first by move=> s; rewrite members /=; tauto.
  by move=> [? ?] [? ?]; split=> [s /members [[<-|]|]|]; eauto using before_trans.
Qed.

Lemma point_eq_dec (p q : point) : {p = q} + {p <> q}.
Proof. decide equality; apply: N.eq_dec. Defined.

Lemma get_update_at {A} (default : A) change t i j :
  get default (update default change t (key i)) (key j) =
  if i =? j then change (get default t (key j)) else get default t (key j).
Proof.
have -> : (i =? j) = (key i =? key j)%positive.
  apply/eq_true_iff_eq; rewrite N.eqb_eq Pos.eqb_eq; split=> [->|/(f_equal Pos.pred_N)] //.
  by rewrite !N.pos_pred_succ.
by elim: (key i) t (key j) => [k IH|k IH|] [|low here high] [l|l|] //=; rewrite IH.
Qed.

Lemma look_up_assign {A} (default : A) t p value q :
  look_up default (assign default t p value) q =
  if point_eq_dec p q is left _ then value else look_up default t q.
Proof.
case: point_eq_dec => [<-|other]; rewrite /look_up /assign /=.
  by do 3 rewrite get_update_at N.eqb_refl.
do 3 (rewrite get_update_at; case: N.eqb_spec => // ?).
by case: other; destruct p, q; simpl in *; congruence.
Qed.

Lemma place_of_nth listed i default : NoDup listed -> (i < length listed)%nat ->
  look_up 0 (places listed) (nth i listed default) = N.of_nat i.
Proof.
pose store i c t := assign 0 t c i.
rewrite /places -/store -[N.of_nat i]N.add_0_l => distinct.
have untouched l c : ~ In c l -> forall j t, look_up 0 (fold_numbered store j l t) c = look_up 0 t c.
  elim: l => //= b l IH absent j t; rewrite IH ?look_up_assign; first tauto.
  by case: point_eq_dec => //; tauto.
elim: distinct i {2 3}0 Leaf => [|c l absent _ IH] [|i] j t inside; simpl in inside; try lia.
- by rewrite /= untouched // look_up_assign; case: point_eq_dec => //=; lia.
- by cbn [fold_numbered nth]; rewrite IH; lia.
Qed.

Lemma member_set_of l p : member (set_of l) p = true <-> In p l.
Proof.
rewrite /set_of /member; elim/rev_ind: l => // q l IH.
by rewrite fold_left_app in_app_iff /= look_up_assign; case: point_eq_dec => /=; tauto.
Qed.
