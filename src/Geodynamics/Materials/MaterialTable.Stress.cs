namespace Geodynamics;

// The part of the strain rate that is not elastic, and what follows from it.
internal sealed partial class MaterialTable
{
    private readonly bool? ignoresYield;

    private MaterialTable(MaterialTable origin, bool ignoresYield)
        : this(origin, origin.Laws, Input.Control, 0) => this.ignoresYield = ignoresYield;

    /// <summary>
    /// Whether laws are to leave out their yielding. An elastic material starts unstressed, so nothing yields in its
    /// first flow.
    /// </summary>
    public bool IgnoresYield => ignoresYield ?? (Laws.ShearModulus is not null && !IsElastic);

    /// <summary>Whether a spring takes part. It does not in the flow that a run starts with.</summary>
    public bool IsElastic => Laws.ShearModulus is not null && double.IsFinite(Snapshot.Compositions.ElasticStep);

    /// <summary>The viscosity G · step that the spring has in this step.</summary>
    public double Spring(MeshPoint point) => Evaluate(Laws.ShearModulus!, point) * Snapshot.Compositions.ElasticStep;

    /// <summary>The stress that the spring remembers.</summary>
    public Tensor2D Memory(MeshPoint point)
    {
        var parts = memory ??= [.. Maxwell.Memory.Components.Select(component => Snapshot.Compositions[component])];
        var shear = parts[1].Value(point);
        return new Tensor2D(parts[0].Value(point), shear, shear, parts[2].Value(point));
    }

    /// <summary>sqrt(ε:ε) of the strain rate less its elastic part, which is what the viscosity law sees.</summary>
    public double InelasticStrainRate(VectorField velocity, MeshPoint point)
    {
        if (!IsElastic)
            return StrainRate(velocity, point);
        var (inPlane, across) = velocity.Deviator(point);
        var remembered = MemoryAsStrainRate(point);
        var total = double.Hypot((inPlane + remembered).Norm, across - remembered.Trace);
        return Maxwell.Share(this, point, Math.Max(total, SmallestStrainRate), Spring(point)).Rate;
    }

    /// <summary>What gives the second invariant of the strain rate that creep alone cannot account for.</summary>
    public Func<MeshPoint, double> PlasticStrainRate(VectorField velocity)
    {
        var unyielding = new MaterialTable(this, ignoresYield: true);
        return Laws.Viscosity is null
            ? _ => 0
            : point =>
            {
                var rate = InelasticStrainRate(velocity, point);
                return rate / Math.Sqrt(2) * (1 - ViscosityAt(point, rate) / unyielding.ViscosityAt(point, rate));
            };
    }

    /// <summary>
    /// The power of a flow over the energy that its lasting stress would store in the springs. It is a mean of G/μ.
    /// </summary>
    public double LoadingRate(int degree)
    {
        if (Laws.ShearModulus is not { } modulus)
            return 0;
        var yielding = new MaterialTable(this, ignoresYield: false);
        var power = Layer.Integrate(degree, point => Stress(point) * StrainRate(Velocity, point));
        return power / Layer.Integrate(degree, point => Math.Pow(Stress(point), 2) / (2 * Evaluate(modulus, point)));

        double Stress(MeshPoint point) =>
            2 * yielding.ViscosityAt(point, StrainRate(Velocity, point)) * StrainRate(Velocity, point);
    }

    private Tensor2D MemoryAsStrainRate(MeshPoint point) => 0.5 / Spring(point) * Memory(point);

    private Viscosity ViscosityOf(Rheology law)
    {
        var viscosity = IsElastic
            ? Viscosity
                .Of((point, strainRate) => Maxwell.Viscosity(this, point, strainRate))
                .WithMemory(MemoryAsStrainRate)
            : Viscosity.Of(
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (point, strainRate) => law(new MaterialState(this, point, strainRate))
            );
        return Laws.ViscosityAveraging is { } averaging ? viscosity.AveragedOverCells(averaging) : viscosity;
    }
}
