using Hato.Scheme.Numbers;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Data;

/// <summary>The equivalence predicates (R7RS 6.1).</summary>
internal static class Equivalence
{
    // After Adams and Dybvig, "Efficient Nondestructive Equality Checking for Trees and Graphs": compare plainly for
    // a while, then for a few steps remember what was taken as equal. Trees stay fast, and cycles still end.
    private const int PlainSteps = 1000;
    private const int RememberingSteps = 40;

    public static bool Eqv(Value a, Value b) => a == b || (a.Object is BoxedNumber number && number.IsSame(b.Object));

    public static bool Equal(Value a, Value b)
    {
        Stack<(Value, Value)>? pending = null;
        EqualSets? assumed = null;
        var steps = PlainSteps;
        while (true)
        {
            if (HaveSameShape(a, b))
            {
                if (--steps < -RememberingSteps)
                {
                    steps = PlainSteps;
                    Budget.Work(PlainSteps);
                }

                if (steps < 0 && !(assumed ??= new()).TryJoin(a.Object!, b.Object!))
                {
                    steps = 0;
                }
                else if (a.Object is Pair left && b.Object is Pair right)
                {
                    if (!CompareOrDefer(left.Car, right.Car, ref pending))
                        return false;
                    (a, b) = (left.Cdr, right.Cdr);
                    continue;
                }
                else if (!CompareOrDefer(PartsOf(a), PartsOf(b), ref pending))
                {
                    return false;
                }
            }
            else if (!LeavesEqual(a, b))
            {
                return false;
            }

            if (pending is not { Count: > 0 })
                return true;
            (a, b) = pending.Pop();
        }
    }

    private static bool HaveSameShape(Value a, Value b) => a.Object != b.Object && (a.Object, b.Object) switch
    {
        (Pair, Pair) => true,
        (Vector left, Vector right) => left.Items.Length == right.Items.Length,
        (Record left, Record right) => left.Type.IsTransparent && left.Type == right.Type,
        _ => false,
    };

    private static Value[] PartsOf(Value whole) => (whole.Object as Vector)?.Items ?? ((Record)whole.Object!).ToArray();

    private static bool CompareOrDefer(Value[] left, Value[] right, ref Stack<(Value, Value)>? pending)
    {
        Budget.Work(left.Length);
        for (var i = 0; i < left.Length; i++)
        {
            if (!CompareOrDefer(left[i], right[i], ref pending))
                return false;
        }

        return true;
    }

    private static bool CompareOrDefer(Value a, Value b, ref Stack<(Value, Value)>? pending)
    {
        if (!HaveSameShape(a, b))
            return LeavesEqual(a, b);
        (pending ??= new()).Push((a, b));
        return true;
    }

    private static bool LeavesEqual(Value a, Value b)
    {
        switch (a.Object, b.Object)
        {
            case (SchemeString left, SchemeString right):
                Budget.Work(left.Length);
                return left.CodePoints.SequenceEqual(right.CodePoints);
            case (NumericVector left, NumericVector right):
                Budget.Work(left.Bytes.Length);
                return left.Kind == right.Kind && left.Bytes.AsSpan().SequenceEqual(right.Bytes);
            case (Bytevector left, Bytevector right):
                Budget.Work(left.Bytes.Length);
                return left.Bytes.AsSpan().SequenceEqual(right.Bytes);
            default:
                return Eqv(a, b);
        }
    }

    /// <summary>Union-find over the objects that are taken to be equal until a difference shows.</summary>
    private sealed class EqualSets
    {
        private readonly Dictionary<HeapObject, HeapObject> parents = [];

        /// <summary>False if the two were in one set already.</summary>
        public bool TryJoin(HeapObject a, HeapObject b)
        {
            var (rootOfA, rootOfB) = (Root(a), Root(b));
            return rootOfA != rootOfB && parents.TryAdd(rootOfA, rootOfB);
        }

        private HeapObject Root(HeapObject member)
        {
            while (parents.TryGetValue(member, out var parent))
                member = parents[member] = parents.GetValueOrDefault(parent, parent);
            return member;
        }
    }
}
