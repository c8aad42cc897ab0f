namespace Geodynamics;

// How the strain rate divides between creep, yielding and any spring.
internal sealed partial class MaterialTable
{
    [ThreadStatic]
    private static bool isFindingStress;

    private bool? ignoresYield;
    private ViscositySamples? means;
    private double[]? compliances;

    /// <summary>The stress that the material remembers, if it does.</summary>
    public StressMemory? Memory { get; }

    /// <summary>Whether the material will remember its stress, but has none yet, as at the start of a run.</summary>
    public bool IsUnstressed => Laws.Memory is not null && Memory is null;

    /// <summary>Whether laws are to leave out their yielding. Nothing yields in an unstressed material.</summary>
    public bool IgnoresYield =>
        Laws.Layering is null
            ? ignoresYield ?? IsUnstressed
            : throw new NotSupportedException(
                "A Layering cannot be combined with a law that yields, on the lithostatic or the full pressure, "
                    + "since the yield stress would not see the layers."
            );

    /// <summary>The mean of 1/G in each cell.</summary>
    public double[] MeanCompliances =>
        compliances
        ?? Once(ref compliances, () =>
            [
                .. Layer
                    .Mesh.IntegrateByCell(
                        Laws.FlowQuadrature,
                        point => Evaluate(Laws.Compliance!, point),
                        onFacets: null
                    )
                    .Zip(Layer.Mesh.CellAreas, (sum, area) => sum / area),
            ]
        );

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

    /// <summary>The deviatoric stress in the plane, as a law sees it.</summary>
    public Tensor2D DeviatoricStress(MeshPoint point)
    {
        if (isFindingStress)
            throw new InvalidOperationException(
                "The viscosity makes the DeviatoricStress, so neither it nor a law that it depends on can read that. "
                    + "Write it in terms of the StrainRate or the StrainRateTensor."
            );

        NoteFlow();
        if (Laws.LacksViscosity)
            throw new InvalidOperationException("The DeviatoricStress needs the Viscosity of the Material.");
        if (IsUnstressed || CellOfFlow(point) < 0)
            return default;

        isFindingStress = true;
        try
        {
            var strainRate = Memory is null
                ? Deviator.Completing(StrainRateTensor(point))
                : Viscosity.StrainRate(point, Origin.Velocity);
            return Viscosity.Stress(point, ViscosityInFlow(point), strainRate).InPlane;
        }
        finally
        {
            isFindingStress = false;
        }
    }

    /// <summary>The viscosity after any averaging, at a point at which the flow is solved.</summary>
    private double ViscosityInFlow(MeshPoint point)
    {
        var velocity = Origin.Velocity;
        if (Viscosity.Averaging is not null)
            return (1 + Read(Input.LogMeanViscosity)) * Origin.Means().InCell(CellOfFlow(point))[0];
        return Laws.Viscosity is null || Memory is not null
            ? Viscosity.At(point, velocity).Value
            : ViscosityAt(point, StrainRate(velocity, point));
    }

    private int CellOfFlow(MeshPoint point) =>
        Snapshot.Domain.Kinematic is null ? Snapshot.Domain.OwnCell(point) : point.Cell;

    private ViscositySamples Means() =>
        means
        ?? Once(ref means, () =>
            new ViscositySamples(Snapshot.Domain.Mesh, Laws.FlowQuadrature).Update(Viscosity, Velocity)
        );

    private Viscosity WithLayers(Viscosity viscosity) =>
        Laws.Layering is { } layering
            ? viscosity.Layered(
                point => layering.Director(new MaterialState(this, point)),
                point => layering.ShearRatio(new MaterialState(this, point))
            )
            : viscosity;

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
