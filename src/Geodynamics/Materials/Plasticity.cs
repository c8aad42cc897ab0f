namespace Geodynamics;

/// <summary>
/// The criterion of Drucker and Prager: the second invariant sqrt(τ:τ/2) of the stress yields at C cos φ + max(P, 0)
/// sin φ. Without friction it is that of von Mises. Immutable.
/// </summary>
public sealed record Plasticity
{
    private readonly (double Sin, double Cos) intact = (0, 1);

    /// <summary>The positive cohesion C.</summary>
    public required double Cohesion
    {
        get;
        init => field = Require.Positive(value, "cohesion");
    }

    /// <summary>The angle of friction φ in radians, from 0 up to a right angle. The default is 0.</summary>
    public double FrictionAngle
    {
        get;
        init
        {
            field = Require.That(value is >= 0 and < Math.PI / 2, value, "be from 0 and below π/2");
            intact = Math.SinCos(value);
        }
    }

    /// <summary>
    /// A viscosity in parallel with the yield stress (Duretz et al., 2019). It gives shear bands a width, and lets the
    /// iteration converge. The default is 0.
    /// </summary>
    public double Regularisation
    {
        get;
        init => field = Require.NotNegative(value);
    }

    /// <summary>How C and φ fall with strain. By default they do not.</summary>
    public StrainWeakening? Weakening { get; init; }

    /// <summary>The yield stress in a state. It reads the pressure only if there is friction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double YieldStress(MaterialState state)
    {
        var progress = Weakening?.Progress(state) ?? 0;
        var cohesion = Cohesion * double.Lerp(1, Weakening?.CohesionLeft ?? 1, progress);
        if (FrictionAngle == 0)
            return cohesion;
        var lost = progress * (1 - (Weakening?.FrictionLeft ?? 1));
        var (sin, cos) = lost == 0 ? intact : Math.SinCos(FrictionAngle * (1 - lost));
        return cohesion * cos + Math.Max(state.Pressure, 0) * sin;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal T Limit<T>(T creep, T yieldStress, T strainRate)
        where T : struct, IDual<T>
    {
        var rigidPlastic = yieldStress / (Math.Sqrt(2) * strainRate);
        return T.IfAtMost(creep, rigidPlastic, creep, (Regularisation + rigidPlastic) / (1 + Regularisation / creep));
    }
}
