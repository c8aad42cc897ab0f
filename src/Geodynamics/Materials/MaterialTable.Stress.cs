namespace Geodynamics;

// How the strain rate divides between creep, yielding and any spring.
internal sealed partial class MaterialTable
{
    private bool? ignoresYield;

    /// <summary>The stress that the material remembers, if it does.</summary>
    public StressMemory? Memory { get; }

    /// <summary>Whether the material will remember its stress, but has none yet, as at the start of a run.</summary>
    public bool IsUnstressed => Laws.Memory is not null && Memory is null;

    /// <summary>Whether laws are to leave out their yielding. Nothing yields in an unstressed material.</summary>
    public bool IgnoresYield => ignoresYield ?? IsUnstressed;

    /// <summary>The same inputs, with the laws' yielding on or off.</summary>
    public MaterialTable WithYielding(bool yields) => new(this, Laws, Input.Control, 0) { ignoresYield = !yields };

    /// <summary>sqrt(ε:ε) of the strain rate less its elastic part, which is what the viscosity law sees.</summary>
    public double InelasticStrainRate(VectorField velocity, MeshPoint point) =>
        Memory?.InelasticStrainRate(velocity, point) ?? StrainRate(velocity, point);

    /// <summary>
    /// What gives the second invariant of the strain rate that is left, once creep has taken the share that it would
    /// under the same stress without yielding.
    /// </summary>
    public Func<MeshPoint, double> PlasticStrainRate(VectorField velocity)
    {
        var unyielding = WithYielding(false);
        return Laws.Viscosity is { } creep ? point => Of(point, creep) / Math.Sqrt(2) : _ => 0;

        double Of(MeshPoint point, Rheology creep)
        {
            var rate = InelasticStrainRate(velocity, point);
            var viscosity = ViscosityAt(point, rate);
            return viscosity >= unyielding.ViscosityAt(point, rate)
                ? 0
                : rate
                    - Series
                        .Split(
                            creep,
                            slider => viscosity * rate / slider.StrainRate,
                            new MaterialState(unyielding, point, rate)
                        )
                        .Rate;
        }
    }

    private Viscosity ViscosityOf(Rheology law)
    {
        var viscosity = Memory?.Viscosity
            ?? Viscosity.Watched(
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (point, strainRate) => law(new MaterialState(this, point, strainRate)),
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (PointGroup points, in QuadDual strainRate) => new GroupState(this, points, strainRate).Of(law),
                Laws.Readings.OfStrainRate
            );
        return Laws.ViscosityAveraging is { } averaging ? viscosity.AveragedOverCells(averaging) : viscosity;
    }
}
