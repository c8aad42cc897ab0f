namespace FemCore;

/// <summary>An operator on cells or on facets, as the assembler sees it. Its jets are by side, and then by point.</summary>
internal interface IBatchedIntegrand
{
    JetParts Trial { get; }

    JetParts Test { get; }

    /// <summary>The parts that the load tests, which are none without a load.</summary>
    JetParts Loaded { get; }

    /// <summary>Sets the fluxes at some points of a batch. Jets have room for two sides on any facet.</summary>
    void Flux(Batch batch, int first, int end, ref LaneJet trials, ref LaneJet fluxes);

    /// <summary>The same for the load.</summary>
    void Load(Batch batch, int first, int end, ref LaneJet loads);

    /// <summary>The operator whose integrand a form's delegate is, or null if that is any other function.</summary>
    static IBatchedIntegrand? Behind(Delegate? integrand) =>
        integrand is { HasSingleTarget: true, Target: IBatchedIntegrand batched } ? batched : null;
}
