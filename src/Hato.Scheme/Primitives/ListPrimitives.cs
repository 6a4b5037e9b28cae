using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Primitives;

/// <summary>Pairs and lists (R7RS 6.4).</summary>
internal static class ListPrimitives
{
    private interface IMatcher
    {
        /// <summary>What the search returns, if it stops at this pair of the list.</summary>
        Pair? Match(Pair pair);
    }

    [Primitive("pair?")]
    public static bool IsPair(Value value) => value.Object is Pair;

    [Primitive("cons")]
    public static Pair Cons(Value car, Value cdr) => new(car, cdr);

    [Primitive("cons*")]
    public static Value ConsAll(Value first, params ReadOnlySpan<Value> rest) =>
        rest.IsEmpty ? first : new Pair(first, Lists.Prepend(rest[..^1], rest[^1]));

    [Primitive("car")]
    public static Value Car(Pair pair) => pair.Car;

    [Primitive("cdr")]
    public static Value Cdr(Pair pair) => pair.Cdr;

    [Primitive("set-car!")]
    public static void SetCar(Pair pair, Value value) => pair.Car = value;

    [Primitive("set-cdr!")]
    public static void SetCdr(Pair pair, Value value) => pair.Cdr = value;

    [Primitive("caar")]
    public static Value Caar(Pair pair) => AsPair(pair.Car).Car;

    [Primitive("cadr")]
    public static Value Cadr(Pair pair) => AsPair(pair.Cdr).Car;

    [Primitive("cdar")]
    public static Value Cdar(Pair pair) => AsPair(pair.Car).Cdr;

    [Primitive("cddr")]
    public static Value Cddr(Pair pair) => AsPair(pair.Cdr).Cdr;

    [Primitive("caddr")]
    public static Value Caddr(Pair pair) => AsPair(Cddr(pair)).Car;

    [Primitive("cdddr")]
    public static Value Cdddr(Pair pair) => AsPair(Cddr(pair)).Cdr;

    [Primitive("cadddr")]
    public static Value Cadddr(Pair pair) => AsPair(Cdddr(pair)).Car;

    [Primitive("null?")]
    public static bool IsNull(Value value) => value.IsNull;

    [Primitive("list?")]
    public static bool IsList(Value value) => Lists.IsList(value);

    [Primitive("make-list")]
    public static Value MakeList(Value length, Value? fill = null)
    {
        var count = Argument.Length(length);
        Budget.Allocate(count * Pair.Size);
        var list = Value.Null;
        for (var i = Argument.Index(length); i > 0; i--)
            list = new Pair(fill ?? Value.False, list);
        return list;
    }

    [Primitive("list")]
    public static Value List(params ReadOnlySpan<Value> items) => Lists.Of(items);

    [Primitive("length")]
    public static int Length(Value list) => Lists.Length(list);

    [Primitive("append")]
    public static Value Append(params ReadOnlySpan<Value> lists)
    {
        var result = lists.IsEmpty ? Value.Null : lists[^1];
        for (var i = lists.Length - 2; i >= 0; i--)
            result = CopyOnto(lists[i], Lists.Length(lists[i]), result);
        return result;
    }

    [Primitive("reverse")]
    public static Value Reverse(Value list)
    {
        Budget.Allocate((long)Lists.Length(list) * Pair.Size);
        var result = Value.Null;
        for (; list.Object is Pair pair; list = pair.Cdr)
            result = new Pair(pair.Car, result);
        return result;
    }

    [Primitive("list-tail")]
    public static Value ListTail(Value list, int count)
    {
        Budget.Reserve(nanoseconds: count);
        Budget.Work(count);
        var rest = list;
        for (var i = 0; i < count; i++)
            rest = (rest.Object as Pair ?? throw PastTheEnd(list, count)).Cdr;
        return rest;
    }

    [Primitive("list-ref")]
    public static Value ListRef(Value list, int index) => PairAt(list, index).Car;

    [Primitive("list-set!")]
    public static void ListSet(Value list, int index, Value value) => PairAt(list, index).Car = value;

    [Primitive("list-copy")]
    public static Value ListCopy(Value list) =>
        Lists.TryCountPairs(list, out var count, out var tail) ? CopyOnto(list, count, tail) : throw NotAList(list);

    [Primitive("memq")]
    public static Pair? Memq(Value item, Value list) => Search(list, new Member(item, Sameness.Eq));

    [Primitive("memv")]
    public static Pair? Memv(Value item, Value list) => Search(list, new Member(item, Sameness.Eqv));

    [Primitive("member-by-equal")]
    public static Pair? MemberByEqual(Value item, Value list) => Search(list, new Member(item, Sameness.Equal));

    [Primitive("assq")]
    public static Pair? Assq(Value key, Value alist) => Search(alist, new Association(key, Sameness.Eq));

    [Primitive("assv")]
    public static Pair? Assv(Value key, Value alist) => Search(alist, new Association(key, Sameness.Eqv));

    [Primitive("assoc-by-equal")]
    public static Pair? AssocByEqual(Value key, Value alist) => Search(alist, new Association(key, Sameness.Equal));

    private static Pair AsPair(Value value) => value.Object as Pair ?? throw Errors.WrongType(Pair.Expected, value);

    private static Pair PairAt(Value list, int index) =>
        ListTail(list, index).Object as Pair ?? throw PastTheEnd(list, index);

    private static SchemeException PastTheEnd(Value list, int index) =>
        Errors.General($"index {index} is past the end of", list);

    private static SchemeException NotAList(Value value) => Errors.WrongType("a list", value);

    private static Value CopyOnto(Value list, int count, Value tail)
    {
        if (list.Object is not Pair source)
            return tail;

        Budget.Allocate((long)count * Pair.Size);
        return Lists.CopyOnto(source, tail);
    }

    private static Pair? Search<TMatcher>(Value list, TMatcher matcher)
        where TMatcher : struct, IMatcher
    {
        // As in Lists.TryCountPairs, a marker that moves up at each power of two catches a cycle.
        Pair? marker = null;
        var rest = list;
        for (var count = 1; rest.Object is Pair pair && pair != marker; rest = pair.Cdr, count++)
        {
            if (matcher.Match(pair) is { } found)
                return found;
            if (int.IsPow2(count))
            {
                marker = pair;
                Budget.Work(count);
            }
        }

        return rest.IsNull ? null : throw NotAList(list);
    }

    private static bool AreSame(Value a, Value b, Sameness sameness) => a == b || sameness switch
    {
        Sameness.Eqv => Equivalence.Eqv(a, b),
        Sameness.Equal => a.Object is not (null or Symbol) && Equivalence.Equal(a, b),
        _ => false,
    };

    private enum Sameness
    {
        Eq,
        Eqv,
        Equal,
    }

    private readonly struct Member(Value item, Sameness sameness) : IMatcher
    {
        public Pair? Match(Pair pair) => AreSame(item, pair.Car, sameness) ? pair : null;
    }

    private readonly struct Association(Value key, Sameness sameness) : IMatcher
    {
        public Pair? Match(Pair pair) =>
            AsPair(pair.Car) is var entry && AreSame(key, entry.Car, sameness) ? entry : null;
    }
}
