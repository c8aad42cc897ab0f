namespace FemCore;

/// <summary>An operator on cells or on facets, as the assembler sees it: with a jet for each side.</summary>
internal interface IBatchedIntegrand
{
    JetParts Trial { get; }

    JetParts Test { get; }

    /// <summary>The parts that the load tests, which are none without a load.</summary>
    JetParts Loaded { get; }

    /// <summary>Sets the flux on each side at a batch's present point, for the jets on both.</summary>
    void Flux(Batch batch, ref LaneJet trial, ref LaneJet flux);

    /// <summary>The same for the load.</summary>
    void Load(Batch batch, ref LaneJet load);

    /// <summary>The operator whose integrand a form's delegate is, or null if that is any other function.</summary>
    static IBatchedIntegrand? Behind(Delegate? integrand) =>
        integrand is { HasSingleTarget: true, Target: IBatchedIntegrand batched } ? batched : null;

    /// <summary>Refuses a flux with a part that would be dropped.</summary>
    static void RequireWithin(JetParts declared, in LaneJet flux, string name)
    {
        if ((flux.Parts & ~declared) is not JetParts.None and var beyond)
            throw new ArgumentException($"An operator's flux has a part that its {name} does not name: {beyond}.");
    }
}
