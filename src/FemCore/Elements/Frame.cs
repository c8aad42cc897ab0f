using System.Numerics;

namespace FemCore;

/// <summary>
/// The chain rule at a point, between derivatives in the reference coordinates (ξ, η) and in (x, y). It serves one point,
/// four points of a cell, or a batch of cells, by its type of number. The way to the reference is the transpose, which
/// takes weights on physical derivatives to those that give the same sum; among weights, the mixed one stands for both.
/// </summary>
internal struct Frame<T>
    where T : struct,
        IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IDivisionOperators<T, T, T>,
        IUnaryNegationOperators<T, T>,
        IMultiplicativeIdentity<T, T>
{
    // The derivatives of ξ and η by x and y.
    public T XiX,
        XiY,
        EtaX,
        EtaY;

    // Their second derivatives, which are set and read on curved cells alone.
    private T xiXX,
        xiXY,
        xiYY,
        etaXX,
        etaXY,
        etaYY;

    /// <summary>Sets the first derivatives from those of x and y, and returns the determinant of those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Invert(T xXi, T xEta, T yXi, T yEta)
    {
        var determinant = xXi * yEta - xEta * yXi;
        var reciprocal = T.MultiplicativeIdentity / determinant;
        XiX = reciprocal * yEta;
        XiY = -reciprocal * xEta;
        EtaX = -reciprocal * yXi;
        EtaY = reciprocal * xXi;
        return determinant;
    }

    /// <summary>After that, sets the second derivatives from those of x and y.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Curve(in (T First, T Mixed, T Last) x, in (T First, T Mixed, T Last) y)
    {
        var (xXX, xXY, xYY) = HessianToPhysical(-x.First, -x.Mixed, -x.Last);
        var (yXX, yXY, yYY) = HessianToPhysical(-y.First, -y.Mixed, -y.Last);
        xiXX = XiX * xXX + XiY * yXX;
        xiXY = XiX * xXY + XiY * yXY;
        xiYY = XiX * xYY + XiY * yYY;
        etaXX = EtaX * xXX + EtaY * yXX;
        etaXY = EtaX * xXY + EtaY * yXY;
        etaYY = EtaX * xYY + EtaY * yYY;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T X, T Y) GradientToPhysical(T byXi, T byEta) =>
        (Dot(byXi, XiX, byEta, EtaX), Dot(byXi, XiY, byEta, EtaY));

    /// <summary>The Hessian, apart from the <see cref="Bend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T XX, T XY, T YY) HessianToPhysical(T first, T mixed, T last)
    {
        var (xiRowX, xiRowY) = GradientToPhysical(first, mixed);
        var (etaRowX, etaRowY) = GradientToPhysical(mixed, last);
        return (Dot(XiX, xiRowX, EtaX, etaRowX), Dot(XiX, xiRowY, EtaX, etaRowY), Dot(XiY, xiRowY, EtaY, etaRowY));
    }

    /// <summary>What the gradient adds to the Hessian on a curved cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T XX, T XY, T YY) Bend(T byXi, T byEta) =>
        (byXi * xiXX + byEta * etaXX, byXi * xiXY + byEta * etaXY, byXi * xiYY + byEta * etaYY);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T OnXi, T OnEta) GradientToReference(T onX, T onY) =>
        (Dot(onX, XiX, onY, XiY), Dot(onX, EtaX, onY, EtaY));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T First, T Mixed, T Last) HessianToReference(T xx, T xy, T yy)
    {
        var (xiRowX, xiRowY) = (Dot(xx, XiX, xy, XiY), yy * XiY);
        var (etaRowX, etaRowY) = (Dot(xx, EtaX, xy, EtaY), yy * EtaY);
        var (first, oneWay) = GradientToReference(xiRowX, xiRowY);
        var (otherWay, last) = GradientToReference(etaRowX, etaRowY);
        return (first, oneWay + otherWay, last);
    }

    /// <summary>The transpose of <see cref="Bend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (T OnXi, T OnEta) BendToReference(T xx, T xy, T yy) =>
        (xx * xiXX + xy * xiXY + yy * xiYY, xx * etaXX + xy * etaXY + yy * etaYY);

    /// <summary>a b + c d. The compiler does not fuse a product with a sum by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(T a, T b, T c, T d) =>
        typeof(T) == typeof(Lanes)
            ? Unsafe.BitCast<Vector<double>, T>(Simd.MultiplyAdd(Numbers(a), Numbers(b), Numbers(c * d)))
            : a * b + c * d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Numbers(T lanes) => Unsafe.BitCast<T, Vector<double>>(lanes);
}
