namespace FemCore;

/// <summary>
/// The <see cref="Frame{T}"/> at one point of each cell of a batch, and its use on the jets at all points. The reference
/// derivatives lie side by side, as a <see cref="LaneBasis"/> has them. Only curved cells have a frame for each point.
/// </summary>
internal struct LaneFrame
{
    private Frame<Lanes> frame;

    public Lanes Determinant { get; private set; }

    /// <summary>The derivative of the position by ξ, which runs along the first side.</summary>
    public readonly LaneVector AlongXi
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Determinant * new LaneVector(frame.EtaY, -frame.EtaX);
    }

    /// <summary>Sets the parts of the jets that a basis has.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void ToPhysical(
        ref LaneFrame frames,
        bool isCurved,
        LaneBasis basis,
        ref Lanes rows,
        ref LaneJet jets
    )
    {
        var (parts, width, stride) = (basis.Parts, basis.Width, isCurved ? 1 : 0);
        var (gradient, hessian) = Places(basis);
        for (var point = 0; point < basis.PointCount; point++)
        {
            ref readonly var at = ref Unsafe.Add(ref frames, point * stride).frame;
            ref var row = ref Unsafe.Add(ref rows, point * width);
            ref var jet = ref Unsafe.Add(ref jets, point);
            if ((parts & JetParts.Value) != 0)
                jet.Value = row;
            if ((parts & JetParts.Gradient) != 0)
            {
                var (x, y) = at.GradientToPhysical(Unsafe.Add(ref row, gradient), Unsafe.Add(ref row, gradient + 1));
                jet.Gradient = new LaneVector(x, y);
            }

            if ((parts & JetParts.Hessian) == 0)
                continue;
            (jet.XX, jet.XY, jet.YY) = at.HessianToPhysical(
                Unsafe.Add(ref row, hessian),
                Unsafe.Add(ref row, hessian + 1),
                Unsafe.Add(ref row, hessian + 2)
            );
            if (isCurved)
                AddBend(at, ref Unsafe.Add(ref row, gradient), ref jet);
        }
    }

    /// <summary>The transpose, for fluxes times their weights.</summary>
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
        var (parts, width, stride) = (basis.Parts, basis.Width, isCurved ? 1 : 0);
        var (gradient, hessian) = Places(basis);
        for (var point = 0; point < basis.PointCount; point++)
        {
            ref readonly var at = ref Unsafe.Add(ref frames, point * stride).frame;
            ref var row = ref Unsafe.Add(ref rows, point * width);
            ref var flux = ref Unsafe.Add(ref fluxes, point);
            var weight = Unsafe.Add(ref weights, point);
            if ((parts & JetParts.Value) != 0)
                row = weight * flux.Value;
            if ((parts & JetParts.Gradient) != 0)
                (Unsafe.Add(ref row, gradient), Unsafe.Add(ref row, gradient + 1)) = at.GradientToReference(
                    weight * flux.Gradient.X,
                    weight * flux.Gradient.Y
                );

            if ((parts & JetParts.Hessian) == 0)
                continue;
            (Unsafe.Add(ref row, hessian), Unsafe.Add(ref row, hessian + 1), Unsafe.Add(ref row, hessian + 2)) =
                at.HessianToReference(weight * flux.XX, weight * flux.XY, weight * flux.YY);
            if (isCurved)
                AddBendTransposed(at, flux, Unsafe.Add(ref weights, point), ref Unsafe.Add(ref row, gradient));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(in LaneVector alongXi, in LaneVector alongEta) =>
        Determinant = frame.Invert(alongXi.X, alongEta.X, alongXi.Y, alongEta.Y);

    /// <summary>The frame on curved cells, from the whole jets of x and y in ξ and η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(in LaneJet x, in LaneJet y)
    {
        Determinant = frame.Invert(x.Gradient.X, x.Gradient.Y, y.Gradient.X, y.Gradient.Y);
        frame.Curve((x.XX, x.XY, x.YY), (y.XX, y.XY, y.YY));
    }

    /// <summary>Where the gradient and the Hessian start among a point's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (nint Gradient, nint Hessian) Places(LaneBasis basis) =>
        ((basis.Parts & JetParts.Value) == 0 ? 0 : 1, basis.Width - 3);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void AddBend(in Frame<Lanes> at, ref Lanes gradient, ref LaneJet jet)
    {
        var (xx, xy, yy) = at.Bend(gradient, Unsafe.Add(ref gradient, 1));
        jet.XX += xx;
        jet.XY += xy;
        jet.YY += yy;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void AddBendTransposed(in Frame<Lanes> at, in LaneJet flux, in Lanes weight, ref Lanes gradient)
    {
        var (onXi, onEta) = at.BendToReference(flux.XX, flux.XY, flux.YY);
        gradient += weight * onXi;
        Unsafe.Add(ref gradient, 1) += weight * onEta;
    }
}
