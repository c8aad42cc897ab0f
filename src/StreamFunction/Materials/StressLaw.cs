namespace StreamFunction;

/// <summary>
/// The deviatoric stress τ = 2μ C (ε + E) at the samples of a viscosity, where E stands for a remembered stress, and C
/// for any <see cref="Layers"/>. The forms, the pressure, the error indicator and the adjoint all take the stress and its tangent from here.
/// </summary>
/// <param name="Viscosity">μ and E, sampled at the present velocity.</param>
/// <param name="Velocity">The present velocity.</param>
/// <param name="Newton">How much of the viscosity's derivative the tangent has: 0 for Picard's, and up to 1.</param>
internal sealed record StressLaw(ViscositySamples Viscosity, VectorField Velocity, double Newton = 0)
{
    /// <summary>The square of a smaller strain rate has lost its digits.</summary>
    public const double SmallestNorm = 1e-150;

    /// <summary>The stress 2μ ε that a viscosity gives for a strain rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Deviator Viscous(double viscosity, Deviator strainRate) => 2 * viscosity * strainRate;

    /// <summary>The same at a sample. It is the tangent while the viscosity is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Deviator Viscous(int sample, Deviator strainRate) =>
        Viscous(Viscosity[sample], Viscosity.IsLayered ? Viscosity.Layers[sample].Apply(strainRate) : strainRate);

    /// <summary>ε + E.</summary>
    public Deviator StrainRate(MeshPoint point, int sample) => Velocity.Deviator(point) + Viscosity.Memory(sample);

    /// <summary>τ.</summary>
    public Deviator Stress(MeshPoint point, int sample) => Viscous(sample, StrainRate(point, sample));

    /// <summary>The part 2μ E of τ.</summary>
    public Deviator Remembered(int sample) => Viscous(sample, Viscosity.Memory(sample));

    /// <summary>
    /// The change 2μ (δε + θ N (N:δε)) of the stress without layers, where N is the direction of the strain rate and
    /// θ = d log μ / d log ε.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Deviator Tangent(MeshPoint point, int sample, Deviator change) =>
        Viscous(Viscosity[sample], Newton > 0 ? Softened(point, sample, change) : change);

    /// <summary>The same with layers, which are in the axes of the point.</summary>
    public Deviator Tangent(MeshPoint point, int sample, Deviator change, Layers layers)
    {
        var (slope, direction) = Softening(point, sample, layers);
        return Viscous(Viscosity[sample], layers.Apply(change) + slope * direction.Contract(change) * direction);
    }

    /// <summary>Adds the weight times τ(u):ε(v) in a cell: the tangent to the matrix, and the memory to the load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWork(CellPoint point, LocalSystem local, double weight, in StrainShapes u, in StrainShapes v)
    {
        var sample = Viscosity.IndexOf(point);
        var stiffness = 2 * Viscosity[sample] * weight;
        local.Add(2 * stiffness, u.Stretching, v.Stretching);
        local.Add(2 * stiffness, u.Shearing, v.Shearing);
        if (u.Across.Tape is not null)
            local.Add(1.5 * stiffness, u.Across, v.Across);
        if (Viscosity.HasMemory || Viscosity.IsLayered || Newton > 0)
            AddRareTerms(point, local, weight, u, v);
    }

    // Inlined, these rare terms would slow the usual ones.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void AddRareTerms(CellPoint point, LocalSystem local, double weight, StrainShapes u, StrainShapes v)
    {
        var sample = Viscosity.IndexOf(point);
        if (Viscosity.HasMemory)
            local.AddLoad(-weight, v.Contract(Remembered(sample)));
        if (Viscosity.IsLayered && Viscosity.Layers[sample] is var layers)
            local.Add(
                Viscosity[sample] * weight * (layers.Ratio - 1),
                u.Contract(layers.Shear),
                v.Contract(layers.Shear)
            );
        if (Softening(point, sample) is (not 0 and var slope, var direction))
        {
            var along = u.Contract(direction);
            local.Add(
                2 * Viscosity[sample] * weight * slope,
                along,
                u.Shearing.Row == v.Shearing.Row ? along : v.Contract(direction)
            );
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Deviator Softened(MeshPoint point, int sample, Deviator change)
    {
        var (slope, direction) = Softening(point, sample);
        return change + slope * direction.Contract(change) * direction;
    }

    /// <summary>θ and N.</summary>
    public (double Slope, Deviator Direction) Softening(MeshPoint point, int sample) =>
        Viscosity.IsLayered ? Softening(point, sample, Viscosity.Layers[sample]) : IsotropicSoftening(point, sample);

    /// <summary>
    /// The true tangent of layers is not symmetric. With N = Cε / sqrt(ε:Cε) it is, and stays exact along ε itself.
    /// </summary>
    private (double Slope, Deviator Direction) Softening(MeshPoint point, int sample, Layers layers)
    {
        var (slope, direction) = IsotropicSoftening(point, sample);
        var stress = layers.Apply(direction);
        return slope == 0 ? default : (slope, 1 / Math.Sqrt(stress.Contract(direction)) * stress);
    }

    private (double Slope, Deviator Direction) IsotropicSoftening(MeshPoint point, int sample)
    {
        var slope = Newton == 0 ? 0 : Newton * Viscosity.Slope(sample);
        var strainRate = slope == 0 ? default : StrainRate(point, sample);
        return strainRate.Norm is var norm and > SmallestNorm ? (slope, 1 / norm * strainRate) : default;
    }
}
