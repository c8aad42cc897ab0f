using System.Numerics;

namespace FemCore;

/// <summary>
/// The chain rule at one point of each cell of a batch, between derivatives in the reference coordinates (ξ, η) and in
/// (x, y). The reference ones lie side by side, as a <see cref="LaneBasis"/> of the same parts has them.
/// </summary>
internal struct LaneFrame
{
    private Vector<double> xiX,
        xiY,
        etaX,
        etaY;

    // The second derivatives of ξ and η, which are set and read on curved cells alone.
    private Vector<double> xiXX,
        xiXY,
        xiYY,
        etaXX,
        etaXY,
        etaYY;

    public Lanes Determinant { get; private set; }

    /// <summary>The derivative of the position by ξ, which runs along the first side.</summary>
    public readonly LaneVector AlongXi
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Determinant * new LaneVector(new Lanes(etaY), new Lanes(-etaX));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(in LaneVector alongXi, in LaneVector alongEta)
    {
        Determinant = alongXi.Perpendicular().Dot(alongEta);
        var reciprocal = Vector<double>.One / Determinant.Numbers;
        xiX = reciprocal * alongEta.Y.Numbers;
        xiY = -reciprocal * alongEta.X.Numbers;
        etaX = -reciprocal * alongXi.Y.Numbers;
        etaY = reciprocal * alongXi.X.Numbers;
    }

    /// <summary>The frame on curved cells, from the whole jets of x and y in ξ and η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in LaneJet x, in LaneJet y)
    {
        Set(new LaneVector(x.Gradient.X, y.Gradient.X), new LaneVector(x.Gradient.Y, y.Gradient.Y));
        (xiXX, xiXY, xiYY) = Bend(x, y, -xiX, -xiY);
        (etaXX, etaXY, etaYY) = Bend(x, y, -etaX, -etaY);
    }

    /// <summary>Sets the parts of the jets at all points that a basis has. Only curved cells have a frame for each.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void ToPhysical(
        ref LaneFrame frames,
        bool isCurved,
        LaneBasis basis,
        ref Lanes rows,
        ref LaneJet jets
    )
    {
        var parts = basis.Parts;
        ref var from = ref Unsafe.As<Lanes, Vector<double>>(ref rows);
        ref var to = ref Unsafe.As<LaneJet, Vector<double>>(ref jets);
        ref var at = ref frames;
        for (var left = basis.PointCount; left > 0; left--)
        {
            var (xiX, xiY, etaX, etaY) = (at.xiX, at.xiY, at.etaX, at.etaY);
            if ((parts & JetParts.Value) != 0)
            {
                to = from;
                from = ref Unsafe.Add(ref from, 1);
            }

            Vector<double> byXi = default,
                byEta = default;
            if ((parts & JetParts.Gradient) != 0)
            {
                byXi = from;
                byEta = Unsafe.Add(ref from, 1);
                from = ref Unsafe.Add(ref from, 2);
                Unsafe.Add(ref to, 1) = Dot(byXi, xiX, byEta, etaX);
                Unsafe.Add(ref to, 2) = Dot(byXi, xiY, byEta, etaY);
            }

            if ((parts & JetParts.Hessian) != 0)
            {
                var (xx, xy, yy) = Congruent(
                    from,
                    Unsafe.Add(ref from, 1),
                    Unsafe.Add(ref from, 2),
                    xiX,
                    etaX,
                    xiY,
                    etaY
                );
                from = ref Unsafe.Add(ref from, 3);
                if (isCurved)
                {
                    xx += Dot(byXi, at.xiXX, byEta, at.etaXX);
                    xy += Dot(byXi, at.xiXY, byEta, at.etaXY);
                    yy += Dot(byXi, at.xiYY, byEta, at.etaYY);
                }

                Unsafe.Add(ref to, 3) = xx;
                Unsafe.Add(ref to, 4) = xy;
                Unsafe.Add(ref to, 5) = yy;
            }

            to = ref Unsafe.Add(ref to, Jet.Derivatives);
            if (isCurved)
                at = ref Unsafe.Add(ref at, 1);
        }
    }

    /// <summary>The transpose of <see cref="ToPhysical"/>, for fluxes times their weights.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void ToReference(
        ref LaneFrame frames,
        bool isCurved,
        LaneBasis basis,
        ref LaneJet fluxes,
        ref Lanes weights,
        ref Lanes rows
    )
    {
        var parts = basis.Parts;
        ref var from = ref Unsafe.As<LaneJet, Vector<double>>(ref fluxes);
        ref var to = ref Unsafe.As<Lanes, Vector<double>>(ref rows);
        ref var at = ref frames;
        for (nint point = 0, count = basis.PointCount; point < count; point++)
        {
            var (xiX, xiY, etaX, etaY) = (at.xiX, at.xiY, at.etaX, at.etaY);
            var weight = Unsafe.Add(ref weights, point).Numbers;
            if ((parts & JetParts.Value) != 0)
            {
                to = weight * from;
                to = ref Unsafe.Add(ref to, 1);
            }

            var (xx, xy, yy) = (Unsafe.Add(ref from, 3), Unsafe.Add(ref from, 4), Unsafe.Add(ref from, 5));
            if ((parts & JetParts.Gradient) != 0)
            {
                var onXi = Dot(Unsafe.Add(ref from, 1), xiX, Unsafe.Add(ref from, 2), xiY);
                var onEta = Dot(Unsafe.Add(ref from, 1), etaX, Unsafe.Add(ref from, 2), etaY);
                if (isCurved)
                {
                    onXi += Simd.MultiplyAdd(xx, at.xiXX, Dot(xy, at.xiXY, yy, at.xiYY));
                    onEta += Simd.MultiplyAdd(xx, at.etaXX, Dot(xy, at.etaXY, yy, at.etaYY));
                }

                to = weight * onXi;
                Unsafe.Add(ref to, 1) = weight * onEta;
                to = ref Unsafe.Add(ref to, 2);
            }

            if ((parts & JetParts.Hessian) != 0)
            {
                var (first, mixed, last) = Congruent(xx, 0.5 * xy, yy, xiX, xiY, etaX, etaY);
                to = weight * first;
                Unsafe.Add(ref to, 1) = weight * (mixed + mixed);
                Unsafe.Add(ref to, 2) = weight * last;
                to = ref Unsafe.Add(ref to, 3);
            }

            from = ref Unsafe.Add(ref from, Jet.Derivatives);
            if (isCurved)
                at = ref Unsafe.Add(ref at, 1);
        }
    }

    /// <summary>A H Aᵀ, for the symmetric H with three entries and the matrix A with the rows (a, b) and (c, d).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double>, Vector<double>, Vector<double>) Congruent(
        Vector<double> first,
        Vector<double> mixed,
        Vector<double> last,
        Vector<double> a,
        Vector<double> b,
        Vector<double> c,
        Vector<double> d
    )
    {
        var upper = Dot(first, c, mixed, d);
        var lower = Dot(mixed, c, last, d);
        return (
            Dot(a, Dot(first, a, mixed, b), b, Dot(mixed, a, last, b)),
            Dot(a, upper, b, lower),
            Dot(c, upper, d, lower)
        );
    }

    /// <summary>a b + c d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Dot(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
        Simd.MultiplyAdd(a, b, c * d);

    /// <summary>The physical Hessian of a combination of x and y, as if the cell were straight.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private readonly (Vector<double>, Vector<double>, Vector<double>) Bend(
        in LaneJet x,
        in LaneJet y,
        Vector<double> ofX,
        Vector<double> ofY
    ) =>
        Congruent(
            Dot(ofX, x.XX.Numbers, ofY, y.XX.Numbers),
            Dot(ofX, x.XY.Numbers, ofY, y.XY.Numbers),
            Dot(ofX, x.YY.Numbers, ofY, y.YY.Numbers),
            xiX,
            etaX,
            xiY,
            etaY
        );
}
