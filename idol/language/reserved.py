"""Words that ERODE's editor does not accept as names."""

RESERVED_PREFIXES = ("import", "export", "reduce", "simulate", "approximate", "onTheFly")

_WORDS = """
    abs absolute absTol addReverseEdges addSelfLoops aggregationFunction algebraic alginit ALL alpha AND
    and APACHE arbitrary asMatrix attemptDropTauN avoidReflexivePairs avoidUnbalancedPairs AX backward
    BDE begin BFile Boolean both campaign cartesianProduct certain closure coefficients compBound
    compileAndRunVNODELP computeDifferentialHull computeJacobian constants constraints cora coraLibrary
    covar csvFile curry d decompress defaultIC delta deltaPercentage deltat deterministicCorrection do
    doNotAddDeltaToRawConstants doNotPreProcessEdges elif else end epsilon Equivalence EULER excactCLump
    expr false fastDegreeOne FDE FEM fileIn fileInSpecies fileOut fileWhereToStorePartition folderIn
    folderOut for forceMassAction form format forward from fse fullSpeciesNames functions generateCME
    generateLogs guessPrepartition h_K h_n1 h_n2 h_R1 h_R2 halveRatesOfHomeoReactions highMemory Hill IC
    ICFile if implies in init inits initsID inputs inputsOneBlock integrationStep intervalBoundsFactors
    intervalWidth justBEReduction kMax kvalue labellingFile lambda library limits linesToSkip load
    loadProbProg logger lower M0 mainComponent matlabScript max MAX maximalTimeStep maxPercPerturb
    maxStep maxTime method min MIN minimize minStep model modelWithBigM modelWithSmallM Multivalued
    multivestaSMC N n Network network NEW newline nextReaction NO NONE not ODE ode15s ode45 odeFunc odes
    OLD oneLabelAtAtTime onlyFEoonCentreBounds or OR originalNames otherwise Outputs outputs
    Outputs_singleton outputsOneBlock parallelism param parameters paramsToCurry paramsToPerturb
    partition percentage perturbed_ic perturbed_params phi PLUS PQ precision prePartition
    preserveUserPartion print Probabilistic Program Q Qbar QeqQminusQbar QminusQbar query queryFile
    QueryMinusConstraints question reactions reagents REAL_SORT reduction reductionAlgorithm Reflexivity
    ReflexivitySymmetry relsTol repeats resetParameters RN runMatlab seedOfTheSeeds setIC setParam
    simplify simulations singleoutParams slope_max_error slopes smtTimeCSVFile species ssa stateRewards
    stateRewardsFile step steps stepSize strict SUNDIALS symbolic symbolicJacobian Symmetry
    tauLeapingAbs tauLeapingRelPop tauLeapingRelProp tEnd then thermoDynamicFile this tHoriz times TIMES
    timeStep to Transitivity true Uniform unionModel unique unsafeSet upd update upper upTo USER
    USER_and_IC utopic utopicOLD var VARS viewLabels viewPlot VIEWS views while write writeInnerScript
    writeJacobian writeMainScript XOR z3C z3Metrics
"""
RESERVED_WORDS = frozenset(_WORDS.split())
