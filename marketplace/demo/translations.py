"""The sample game's words in German and Chinese. They are model-written."""

# ruff: noqa: RUF001 (Chinese has its own punctuation)

# By itemdefid: the two names, then the two descriptions.
_ITEMS = """
101|Matrosensäbel|水手弯刀|Schneidet Taue, Brot und Reden ab.|能断绳，能切面包，也能打断废话。
102|Böenklinge|疾风之刃|Summt eine Stunde vor dem Regen.|下雨前一小时，它就会嗡嗡作响。
103|Glutspursäbel|余烬军刀|[b]Nie[/b] erkaltet.|[b]从未[/b]冷却。
111|Enterbeil|登船斧|Öffnet jede Tür, einmal.|什么门都能开，只限一次。
112|Wipfelspalter|林冠劈斧|Aus den schwebenden Wäldern.|来自浮空森林。
113|Reifbeißer|噬霜斧|Über der Schneegrenze geschmiedet.|锻于雪线之上。
121|Signalpistole|信号枪|Immerhin laut.|别的不说，够响。
122|Donnerschlag|霹雳|Danach die Sekunden zählen.|响过之后，记得数秒。
123|Letztes Licht|残照|Duelliert wird bei Sonnenuntergang.|决斗总在日落时分。
131|Lukendeckel|舱口盖|Die Luke wird ihn nicht vermissen.|舱口不会想念它的。
132|Wächterschild|守卫鸢盾|Ausrüstung der Hafenwache.|港口卫兵的制式装备。
133|Ägis des Mittags|正午神盾|Wirft [i]keinen[/i] Schatten.|它[i]没有[/i]影子。
201|Taklerhelm|索具工头盔|Dinge fallen. Aufsetzen!|总有东西往下掉，戴上吧。
202|Sturmwachthelm|风暴卫士头盔|Geerdet, sagt der Schmied.|铁匠说已经接地了。
203|Aschenkrone|烬火王冠|Der Federbusch brennt wirklich.|羽饰是真的在燃烧。
211|Zahlmeisterzylinder|事务长礼帽|Mit Fach für Quittungen.|有个装收据的口袋。
212|Mitternachtszylinder|午夜礼帽|Für den Kapitänstisch.|赴船长晚宴时戴。
213|Admirals Torheit|上将的虚荣|Vom Boden aus zu sehen.|在地面上都看得见。
221|Heizerbrille|司炉护目镜|Hält die Funken ab.|挡得住火星。
222|Wolkenspäher|穿云镜|Nebel ist nur ein Vorschlag.|雾，不过是个摆设。
223|Nachtwachtgläser|夜哨镜片|Alles, in Grün.|一览无余，满眼绿色。
301|Kombüsenlaterne|厨房提灯|Riecht leicht nach Eintopf.|带点炖菜的味道。
302|Irrlichtlaterne|精灵提灯|Das Irrlicht zweimal täglich füttern.|小精灵每天要喂两次。
303|Herz des Leuchtfeuers|灯塔之心|Führt Schiffe heim.|指引船只归航。
311|Kadettenkompass|学员罗盘|Zeigt nach Norden, meistens.|多数时候指北。
312|Passatkompass|信风罗盘|Zeigt zum Gewinn.|指向利润。
313|Heimwehkompass|归乡罗盘|Zeigt dorthin, wo das Herz ist.|指向你思念的地方。
321|Quartiermeistersiegel|军需官印戒|Gut für einen Gefallen.|可换一个人情。
322|Ring der Windstille|静风之戒|Die Frisur hält.|发型纹丝不乱。
401|Postschiffchen|邮政小艇|Langsam, aber stets erwartet.|虽然慢，却总有人盼着。
402|Sturmläufer|逐风者|Zweimal Sieger im Schärenpokal.|两夺礁岛杯。
403|Der Phönix|不死鸟号|[b]Neunmal[/b] abgeschossen.|被击落过[b]九[/b]次。
411|Freihafenflagge|自由港旗帜|Kein Zoll, keine Fragen.|不收税，不盘问。
412|Flagge der Dämmerarmada|暮光舰队旗帜|Andere machen Platz.|旁人自会让路。
501|Auftriebstrank|浮空药剂|Gut festhalten.|请抓稳扶好。
502|Blitz in der Flasche|瓶中闪电|Nicht schütteln.|请勿摇晃。
503|Ofentrunk|熔炉烈酒|Wärmt sechs Mann.|够六名船员暖身。
511|Himmelsglassplitter|天晶碎片|Leichter, als er sein sollte.|轻得不合常理。
512|Dämmerkristall|黄昏水晶|Wächst unter den Inseln.|长在浮岛的底面。
521|Eisenbarren|铁锭|Ballast mit Ehrgeiz.|有抱负的压舱物。
522|Sonnenstahlbarren|日钢锭|Noch warm von gestern.|还带着昨天的余温。
531|Ersatzzahnrad|备用齿轮|Irgendwo kam es her.|总归是从哪儿掉下来的。
601|Bergungskiste|打捞箱|Öffnet sich mit einem Messingschlüssel.|用黄铜钥匙开启。
602|Kapitänstruhe|船长保险箱|Enthält etwas Seltenes oder Besseres.|内含一件稀有或更好的物品。
603|Messingschlüssel|黄铜钥匙|Passt in jede Kiste und Truhe.|能开任何箱子。
701|Startpaket|新船员礼包
702|Bergungsbeute|打捞者的收获
"""
_FIELDS = [
    f"{field}_{each}" for field in ("name", "description") for each in ("german", "schinese")
]
OF_ITEMS = {
    int(itemdefid): dict(zip(_FIELDS, texts, strict=False))
    for itemdefid, *texts in (line.split("|") for line in _ITEMS.strip().splitlines())
}

_WORDS = {
    "Rarity": ("Seltenheit", "稀有度"),
    "Common": ("Gewöhnlich", "普通"),
    "Uncommon": ("Ungewöhnlich", "罕见"),
    "Rare": ("Selten", "稀有"),
    "Epic": ("Episch", "史诗"),
    "Legendary": ("Legendär", "传说"),
    "Type": ("Art", "类型"),
    "Weapon": ("Waffe", "武器"),
    "Headgear": ("Kopfschmuck", "头饰"),
    "Trinket": ("Kleinod", "饰品"),
    "Ship": ("Schiff", "飞船"),
    "Supply": ("Vorrat", "补给"),
    "Crate": ("Kiste", "箱子"),
    "Bundles": ("Pakete", "礼包"),
    "Crates": ("Kisten", "箱子"),
    "Ships": ("Schiffe", "飞船"),
    "Supplies": ("Vorräte", "补给"),
}


def of_words(field: str, *words: str) -> dict[str, str]:
    """That property in each language."""
    german, chinese = zip(*(_WORDS[word] for word in words), strict=True)
    return {f"{field}_german": ", ".join(german), f"{field}_schinese": "".join(chinese)}
