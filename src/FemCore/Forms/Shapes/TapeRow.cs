using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>What a row of a <see cref="ShapeTape"/> stands for.</summary>
internal enum RowKind
{
    /// <summary>A shape: the first factor times the first row, plus the second factor times the second row.</summary>
    Combination = 1,

    /// <summary>A term: the first factor times the first row of the state, tested with the second row.</summary>
    Term,

    /// <summary>The end of a point, whose weight is the first factor.</summary>
    End,
}

/// <summary>The kind of a row and the two rows that it refers to, in one number that is quick to compare.</summary>
internal readonly struct TapeKey(long bits)
{
    private const int KindBits = 2;

    public RowKind Kind => (RowKind)(bits & ((1 << KindBits) - 1));

    public int First => (int)bits >> KindBits;

    public int Second => (int)(bits >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Of(RowKind kind, int first, int second) =>
        ((long)(uint)second << 32) + (uint)((first << KindBits) + (int)kind);
}

/// <summary>One row of a <see cref="ShapeTape"/> at four points. A point writes to its own lane alone.</summary>
[StructLayout(LayoutKind.Explicit)]
internal struct TapeRow
{
    [FieldOffset(0)]
    public Vector256<long> Keys;

    [FieldOffset(32)]
    public Vector256<double> FirstFactor;

    [FieldOffset(64)]
    public Vector256<double> SecondFactor;

    /// <summary>The shape, applied to the state.</summary>
    [FieldOffset(96)]
    public Vector256<double> Value;

    /// <summary>What multiplies the shape as a test function. It is zero between two evaluations.</summary>
    [FieldOffset(128)]
    public Vector256<double> Flux;

    [FieldOffset(0)]
    public long KeyInLane;

    [FieldOffset(32)]
    public double FirstFactorInLane;

    [FieldOffset(64)]
    public double SecondFactorInLane;
}
