using System.Numerics;
using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>A number at four points of one cell, for generic arithmetic, which the runtime's own vectors do not offer.</summary>
internal readonly struct Quad(Vector256<double> numbers)
    : IAdditionOperators<Quad, Quad, Quad>,
        ISubtractionOperators<Quad, Quad, Quad>,
        IMultiplyOperators<Quad, Quad, Quad>,
        IDivisionOperators<Quad, Quad, Quad>,
        IUnaryNegationOperators<Quad, Quad>,
        IMultiplicativeIdentity<Quad, Quad>
{
    public readonly Vector256<double> Numbers = numbers;

    public static Quad MultiplicativeIdentity => new(Vector256<double>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Quad(Vector256<double> numbers) => new(numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator +(Quad left, Quad right) => new(left.Numbers + right.Numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator -(Quad left, Quad right) => new(left.Numbers - right.Numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator *(Quad left, Quad right) => new(left.Numbers * right.Numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator /(Quad left, Quad right) => new(left.Numbers / right.Numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Quad operator -(Quad x) => new(-x.Numbers);
}
