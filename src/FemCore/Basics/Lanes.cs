using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FemCore;

/// <summary>
/// One number for each cell or facet of a batch, in the lanes of a SIMD vector. A formula that is written in these reads
/// as it does in doubles, and serves the whole batch at once. A double converts to the same number in every lane.
/// </summary>
public readonly struct Lanes
    : IAdditionOperators<Lanes, Lanes, Lanes>,
        ISubtractionOperators<Lanes, Lanes, Lanes>,
        IMultiplyOperators<Lanes, Lanes, Lanes>,
        IDivisionOperators<Lanes, Lanes, Lanes>,
        IUnaryNegationOperators<Lanes, Lanes>,
        IMultiplicativeIdentity<Lanes, Lanes>
{
    internal readonly Vector<double> Numbers;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Lanes(Vector<double> numbers) => Numbers = numbers;

    /// <summary>The number of lanes, which is that of the processor's vectors: 2, 4 or 8.</summary>
    public static int Count => Vector<double>.Count;

    static Lanes IMultiplicativeIdentity<Lanes, Lanes>.MultiplicativeIdentity => new(Vector<double>.One);

    /// <summary>The number in one lane.</summary>
    public double this[int lane] => Numbers[lane];

    internal bool IsZero => Numbers == Vector<double>.Zero;

    /// <summary>The same number in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Lanes(double value) => new(new Vector<double>(value));

    /// <summary>The sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator +(Lanes left, Lanes right) => new(left.Numbers + right.Numbers);

    /// <summary>The difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator -(Lanes left, Lanes right) => new(left.Numbers - right.Numbers);

    /// <summary>The negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator -(Lanes x) => new(-x.Numbers);

    /// <summary>The product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator *(Lanes left, Lanes right) => new(left.Numbers * right.Numbers);

    /// <summary>The quotient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes operator /(Lanes left, Lanes right) => new(left.Numbers / right.Numbers);

    /// <summary>The square root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Sqrt(Lanes x) => new(Vector.SquareRoot(x.Numbers));

    /// <summary>The exponential function.</summary>
    public static Lanes Exp(Lanes x) => new(Vector.Exp(x.Numbers));

    /// <summary>The natural logarithm.</summary>
    public static Lanes Log(Lanes x) => new(Vector.Log(x.Numbers));

    /// <summary>The absolute value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Abs(Lanes x) => new(Vector.Abs(x.Numbers));

    /// <summary>The smaller of two numbers, or the one that is not a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Min(Lanes left, Lanes right) => new(Vector.Min(left.Numbers, right.Numbers));

    /// <summary>The larger of two numbers, or the one that is not a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Max(Lanes left, Lanes right) => new(Vector.Max(left.Numbers, right.Numbers));

    /// <summary>
    /// One value in the lanes where a test is above zero, and another in the rest. It stands for a branch. A test that is
    /// not a number is passed on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes IfPositive(Lanes test, Lanes then, Lanes otherwise)
    {
        var isPositive = Vector.GreaterThan(test.Numbers, Vector<double>.Zero);
        return new(Vector.ConditionalSelect(isPositive, then.Numbers, otherwise.Numbers) | Vector.IsNaN(test.Numbers));
    }

    /// <summary>The numbers, the same in every culture.</summary>
    public override string ToString() => Invariant($"{Numbers}");

    /// <summary>The entries of a table at the places that start here, one for each lane. Nothing is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Lanes Gather(ref double table, ref int places) =>
        new(
            Count == 2 ? Two(ref table, ref places).AsVector()
            : Count == 4 ? Four(ref table, ref places).AsVector()
            : Vector512.Create(Four(ref table, ref places), Four(ref table, ref Unsafe.Add(ref places, 4))).AsVector()
        );

    /// <summary>The same for a run of entries from each place on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    internal static void Gather(ref double table, ReadOnlySpan<int> places, Span<Lanes> runs)
    {
        var index = 0;

        // Two entries of each run take one load, and are then sorted into their lanes.
        for (; Avx.IsSupported && Count == 4 && index + 2 <= runs.Length; index += 2)
        {
            var even = Pairs(ref Unsafe.Add(ref table, index), places[0], places[2]);
            var odd = Pairs(ref Unsafe.Add(ref table, index), places[1], places[3]);
            runs[index] = new Lanes(Avx.UnpackLow(even, odd).AsVector());
            runs[index + 1] = new Lanes(Avx.UnpackHigh(even, odd).AsVector());
        }

        for (; index < runs.Length; index++)
            runs[index] = Gather(ref Unsafe.Add(ref table, index), ref Unsafe.AsRef(in places[0]));
    }

    /// <summary>One lane of the entry with an index, among those that start here. Nothing is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref double At(ref Lanes first, nint index, nint lane) =>
        ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref first), index * Count + lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Pairs(ref double table, int first, int second) =>
        Vector256.Create(Vector128.LoadUnsafe(ref table, (uint)first), Vector128.LoadUnsafe(ref table, (uint)second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Two(ref double table, ref int places) =>
        Vector128.Create(Unsafe.Add(ref table, (uint)places), Unsafe.Add(ref table, (uint)Unsafe.Add(ref places, 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Four(ref double table, ref int places) =>
        Vector256.Create(
            Unsafe.Add(ref table, (uint)places),
            Unsafe.Add(ref table, (uint)Unsafe.Add(ref places, 1)),
            Unsafe.Add(ref table, (uint)Unsafe.Add(ref places, 2)),
            Unsafe.Add(ref table, (uint)Unsafe.Add(ref places, 3))
        );
}
