namespace Geodynamics;

// The mass on a state's tracers, and edits of them.
public sealed partial class ConvectionState
{
    /// <summary>
    /// The mass of a composition, which a closed model conserves to round-off: the sum of the tracers' masses, each times
    /// its value. Unless the model is anelastic, that is a volume.
    /// </summary>
    public double Mass(Composition composition) =>
        Material.Laws.FieldOf(composition) is { } name ? TransportOf(name).Content : OwnTracers.MassOf(composition);

    /// <summary>The same in the composition's field, which is what laws see. It scatters about the <see cref="Mass"/>.</summary>
    public double ProjectedMass(Composition composition) => Domain.MassOf(this[composition]);

    /// <summary>
    /// This state with an edit of its <see cref="Tracers"/>, and the flow that those drive. A run goes on from it with the
    /// same time, history and order of steps.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The tracers were not made from the state's own, leave a cell empty, or have shares that cannot be.
    /// </exception>
    public ConvectionState WithTracers(Tracers edited, CancellationToken cancellationToken = default)
    {
        _ = OwnTracers;
        return Model.StateFrom(
            Time,
            setup =>
            {
                var history = setup.WithTracers(History, edited);
                var equations = setup.Discretise(Mesh, History.Parts.Motion);
                return (equations, RunStart.AfterEdit(equations, history.Map(equations.OnSameNodes), History.Parts));
            },
            cancellationToken
        );
    }

    private Tracers OwnTracers => Tracers ?? throw new InvalidOperationException("The model has no tracers.");
}
