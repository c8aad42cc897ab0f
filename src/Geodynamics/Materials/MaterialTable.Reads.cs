namespace Geodynamics;

// What laws read of the state. The table notes each kind of reading, and no column outlives what its law has read.
internal sealed partial class MaterialTable
{
    private bool hasReadFlow;
    private bool hasReadFields;

    /// <summary>Whether a law has read the flow, other than the viscosity by the strain rate that it is handed.</summary>
    public bool HasReadFlow => hasReadFlow || viscosityOwner.hasReadFlow;

    /// <summary>Whether there are compositions enough for one mixture to hold another.</summary>
    public bool MayNestMixtures => Compositions.ProjectKind is not null || Laws.Fields.Length > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Field ReadTemperature() => ReadFields().Temperature;

    /// <summary>The transported fields and the scalars.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Snapshot ReadFields()
    {
        // A write would take the table from the other threads' caches.
        if (!hasReadFields)
            hasReadFields = true;
        return Fields;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Field ReadComposition(Composition composition) =>
        Laws.Fields.Length > 0 && Laws.FieldOf(composition) is { } name
            ? ReadFields()[name]
            : Laws.Readings.Composition(Compositions[composition]);

    /// <summary>The share of a composition within one branch of a mixture. A field is its own sample at each point.</summary>
    public double ShareWithin(Kind branch, Composition composition, MeshPoint point)
    {
        var (inside, outside) = (
            branch.Within(composition, isInside: true),
            branch.Within(composition, isInside: false)
        );
        var isOnTracers = Compositions.ProjectKind is not null && inside.IsMadeOf(each => Laws.FieldOf(each) is null);
        var (taken, left) = (Share(inside), Share(outside));
        return taken > 0 ? taken / (taken + Math.Max(0, left)) : 0;

        double Share(Kind kind) =>
            isOnTracers
                ? ReadComposition(kind.Share).Value(point)
                : kind.ShareFor(each => ReadComposition(each).Value(point));
    }

    public VectorField ReadVelocity()
    {
        NoteFlow();
        return Velocity;
    }

    /// <summary>The gradient of a transported field. A nudge of its value must not show here by rounding.</summary>
    public Vector2D Gradient(FieldName name, MeshPoint point)
    {
        var fields = ReadFields();
        var gradient = (nudge.Field == name ? Snapshot : fields)[name].Gradient(point);
        return gradient + new Vector2D(Read(Input.GradientX, name), Read(Input.GradientY, name));
    }

    /// <summary>sqrt(ε:ε), for a law other than the viscosity.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public double StrainRate(MeshPoint point)
    {
        NoteFlow();
        return StrainRate(Origin.Velocity, point);
    }

    /// <summary>The deviatoric strain rate in the plane.</summary>
    public Tensor2D StrainRateTensor(MeshPoint point)
    {
        NoteFlow();
        var shear = Read(Input.StrainRateXY);
        var change = new Tensor2D(Read(Input.StrainRateXX), shear, shear, Read(Input.StrainRateYY));
        return Origin.Velocity.Deviator(point).InPlane + change;
    }

    /// <summary>
    /// Calls the laws that no flow needs, so that a slip in one shows before any solve. The state is still at rest, where
    /// a law need not be defined, so only a missing unknown and a field's negative diffusivity count.
    /// </summary>
    public void ProbeLaws()
    {
        var mesh = Layer.Mesh;
        var first = mesh.PointAt(new Location(0, ReferenceTriangle.Centroid));
        foreach (
            var property in new[] { Laws.Heating, Laws.Conductivity, Laws.HeatCapacity }.OfType<MaterialProperty>()
        )
            Probe(() => Evaluate(property, first), isSlip: exception => exception is MissingUnknownException);
        foreach (
            var property in Laws
                .Fields.SelectMany(own => new[] { own.Conductivity, own.Source })
                .OfType<MaterialProperty>()
        )
            Probe(
                () => mesh.AtCentroids(point => Evaluate(property, point)),
                isSlip: exception => exception is MissingUnknownException or InvalidPropertyException
            );

        static void Probe(Action call, Func<Exception, bool> isSlip)
        {
            try
            {
                call();
            }
            catch (Exception exception)
                when (exception is ArgumentException or ArithmeticException && !isSlip(exception))
            {
                // The solve will show whether it fails in the real state too.
            }
        }
    }

    private void NoteFlow()
    {
        if (!hasReadFlow)
            hasReadFlow = true;
    }
}
