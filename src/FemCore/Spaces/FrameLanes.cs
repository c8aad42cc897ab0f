using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The chain rule of a <see cref="Frame"/> at a group of four points, with a point in each lane.</summary>
internal struct FrameLanes
{
    private Vector256<double> xiX,
        xiY,
        etaX,
        etaY;

    // The second derivatives of ξ and η, which are set and read on curved cells alone.
    private HalfJets xiHessian,
        etaHessian;

    /// <summary>The frame of a straight cell, which is the same at all points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Tensor2D inverse)
    {
        xiX = Vector256.Create(inverse.XX);
        xiY = Vector256.Create(inverse.XY);
        etaX = Vector256.Create(inverse.YX);
        etaY = Vector256.Create(inverse.YY);
    }

    /// <summary>The frames on a curved cell, from the jets of x and y in ξ and η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in JetLanes x, in JetLanes y)
    {
        var reciprocal = Vector256<double>.One / Dot(x.Low.Second, y.Low.Third, -x.Low.Third, y.Low.Second);
        xiX = reciprocal * y.Low.Third;
        xiY = -reciprocal * x.Low.Third;
        etaX = -reciprocal * y.Low.Second;
        etaY = reciprocal * x.Low.Second;
        xiHessian = HessianToPhysical(HalfJets.Combine(-xiX, x.High, -xiY, y.High));
        etaHessian = HessianToPhysical(HalfJets.Combine(-etaX, x.High, -etaY, y.High));
    }

    /// <summary>The frame at one point of a curved cell.</summary>
    public readonly Frame this[int lane] =>
        new(
            new Tensor2D(xiX[lane], xiY[lane], etaX[lane], etaY[lane]),
            xiHessian.Hessian(lane),
            etaHessian.Hessian(lane)
        );

    /// <summary>Values with their gradients in x and y, from those in ξ and η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets GradientToPhysical(HalfJets low) =>
        new(low.First, Dot(low.Second, xiX, low.Third, etaX), Dot(low.Second, xiY, low.Third, etaY));

    /// <summary>Hessians in x and y from those in ξ and η, apart from the <see cref="Bend"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets HessianToPhysical(HalfJets high)
    {
        var xiRowX = Dot(high.First, xiX, high.Second, etaX);
        var xiRowY = Dot(high.First, xiY, high.Second, etaY);
        var etaRowX = Dot(high.Second, xiX, high.Third, etaX);
        var etaRowY = Dot(high.Second, xiY, high.Third, etaY);
        return new HalfJets(
            Dot(xiX, xiRowX, etaX, etaRowX),
            Dot(xiX, xiRowY, etaX, etaRowY),
            Dot(xiY, xiRowY, etaY, etaRowY)
        );
    }

    /// <summary>Physical Hessians, with what the gradients in ξ and η add to them on a curved cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets Bend(HalfJets high, HalfJets low) =>
        new(
            high.First + Dot(low.Second, xiHessian.First, low.Third, etaHessian.First),
            high.Second + Dot(low.Second, xiHessian.Second, low.Third, etaHessian.Second),
            high.Third + Dot(low.Second, xiHessian.Third, low.Third, etaHessian.Third)
        );

    /// <summary>The transpose of <see cref="GradientToPhysical"/>, for weights on those derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets GradientToReference(HalfJets low) =>
        new(low.First, Dot(low.Second, xiX, low.Third, xiY), Dot(low.Second, etaX, low.Third, etaY));

    /// <summary>The transpose of <see cref="HessianToPhysical"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets HessianToReference(HalfJets high)
    {
        var mixed = 0.5 * high.Second;
        var xiRowX = Dot(high.First, xiX, mixed, xiY);
        var xiRowY = Dot(mixed, xiX, high.Third, xiY);
        var etaRowX = Dot(high.First, etaX, mixed, etaY);
        var etaRowY = Dot(mixed, etaX, high.Third, etaY);
        return new HalfJets(
            Dot(xiRowX, xiX, xiRowY, xiY),
            2 * Dot(xiRowX, etaX, xiRowY, etaY),
            Dot(etaRowX, etaX, etaRowY, etaY)
        );
    }

    /// <summary>
    /// The transpose of <see cref="Bend"/>: weights on reference gradients, with what those on physical Hessians add.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HalfJets Unbend(HalfJets low, HalfJets high) =>
        new(low.First, low.Second + Dot(high, xiHessian), low.Third + Dot(high, etaHessian));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Dot(HalfJets left, HalfJets right) =>
        Simd.MultiplyAdd(left.First, right.First, Dot(left.Second, right.Second, left.Third, right.Third));

    /// <summary>a b + c d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Dot(
        Vector256<double> a,
        Vector256<double> b,
        Vector256<double> c,
        Vector256<double> d
    ) => Simd.MultiplyAdd(a, b, c * d);
}
